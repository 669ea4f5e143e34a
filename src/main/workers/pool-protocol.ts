/** What a pool and its threads say to each other. */

export type Request =
  | { type: 'open'; session: number; job: string; setup: unknown }
  | { type: 'map'; session: number; batch: number; inputs: readonly unknown[]; cursor: Int32Array }
  | { type: 'close'; session: number }

/** Outputs, each with the index of its input. */
export type Share = [index: number, output: unknown][]

export interface Answer {
  batch: number
  share: Share
}

/** Takes inputs off a cursor that all threads share, until none is left. */
export function takeShare<Input>(
  inputs: readonly Input[],
  cursor: Int32Array,
  run: (input: Input) => unknown,
): Share {
  const share: Share = []
  for (let index; (index = Atomics.add(cursor, 0, 1)) < inputs.length;) {
    share.push([index, run(inputs[index])])
  }
  return share
}
