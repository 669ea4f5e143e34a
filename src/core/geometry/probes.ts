import type { Variable } from '../plant/plant.ts'
import { Random } from '../random.ts'

const SHRINKS = [1, 0.5, 0.25, 0.1, 1e-2, 1e-3]

/**
 * Points of a box at which input is checked for mistakes: along each axis and each diagonal of two
 * axes through the equilibrium, then `scattered` more, from the corners down to near the equilibrium.
 */
export function* probePoints(
  variables: readonly Variable[],
  scattered: number,
): Generator<number[]> {
  const toward = (shares: number[]): number[] =>
    variables.map(({ low, high, equilibrium }, i) => {
      const share = shares[i]
      return equilibrium + share * (share < 0 ? equilibrium - low : high - equilibrium)
    })
  const zeros = variables.map(() => 0)
  for (const sign of [1, -1]) {
    for (let i = 0; i < variables.length; i++) {
      for (const shrink of SHRINKS) yield toward(zeros.with(i, sign * shrink))
      for (let j = 0; j < i; j++) {
        for (const other of [1, -1]) yield toward(zeros.with(i, sign / 2).with(j, other / 2))
      }
    }
  }
  const random = new Random(0)
  for (let k = 0; k < scattered; k++) {
    const shrink = k % 2 === 0 ? 1 : SHRINKS[random.index(SHRINKS.length)]
    yield toward(zeros.map(() => shrink * Math.max(-1, Math.min(1, random.between(-1.2, 1.2)))))
  }
}
