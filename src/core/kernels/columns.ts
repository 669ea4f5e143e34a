/** Points held as one array for each coordinate, and a kernel over any number of them. */
import type { Tape } from '../formula/graph.ts'
import { type Batch, compileBatch } from './batch.ts'

export type Columns = Float64Array[]

export const columns = (coordinates: number, length: number): Columns =>
  Array.from({ length: coordinates }, () => new Float64Array(length))

export function pointAt(points: Columns, index: number): number[] {
  return points.map((column) => column[index])
}

/** A tape whose first variables differ from point to point, for any number of points. */
export class Kernel {
  private readonly chunk: number
  private readonly batch: Batch

  constructor(tape: Tape, varying: number, chunk = 256) {
    this.chunk = chunk
    this.batch = compileBatch(tape, chunk, tape.variables - varying)
  }

  share(values: readonly number[], from = 0): void {
    this.batch.shared.set(values, from)
  }

  run(given: Columns, count: number, results: Columns): void {
    const { variables, outputs } = this.batch
    for (let from = 0; from < count; from += this.chunk) {
      const size = Math.min(this.chunk, count - from)
      for (let i = 0; i < given.length; i++) variables[i].set(given[i].subarray(from, from + size))
      this.batch.run(size)
      for (let i = 0; i < results.length; i++) results[i].set(outputs[i].subarray(0, size), from)
    }
  }
}
