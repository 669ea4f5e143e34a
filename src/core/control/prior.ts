/** The linear law that a fit starts from and corrects. */
import { Matrix, solve } from 'ml-matrix'
import { lqr } from '../plant/linear.ts'
import type { Plant } from '../plant/plant.ts'
import { radiusOf } from './corridor.ts'
import type { Path } from './path.ts'

/** u* + K(x − x*), not clamped. */
export function linearCommand(
  { states, inputs }: Plant,
  gain: number[][],
  x: readonly number[],
): number[] {
  return gain.map((row, j) =>
    row.reduce((u, k, i) => u + k * (x[i] - states[i].equilibrium), inputs[j].equilibrium),
  )
}

/** Of the regulator's gain and fractions of the path's own slope, the gentlest that stays in most tubes. */
export function choosePrior(plant: Plant, { tubes, commands }: Path): number[][] {
  const { states, inputs } = plant
  const radii = tubes.map(({ state }) => radiusOf(states, state))
  const zero = inputs.map(() => states.map(() => 0))
  const innerRadius = radii.toSorted((a, b) => a - b)[
    Math.max(radii.length >> 2, 2 * states.length)
  ]
  const inner = radii.flatMap((radius, k) => (radius < innerRadius ? [k] : []))
  if (inner.length < states.length) return lqr(plant)?.K ?? zero

  const slope = solve(
    new Matrix(
      inner.map((k) =>
        states.map(
          ({ equilibrium, scale }, i) => (tubes[k].state[i] - equilibrium) / scale / radii[k],
        ),
      ),
    ),
    new Matrix(
      inner.map((k) =>
        inputs.map(({ equilibrium }, j) => (commands[k][j] - equilibrium) / radii[k]),
      ),
    ),
    true,
  )
  const gains = [0, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 3 / 4, 1].map((share) =>
    inputs.map((_, j) => states.map(({ scale }, i) => (share * slope.get(i, j)) / scale)),
  )
  gains.splice(1, 0, lqr(plant)?.K ?? zero)
  // A miss near the equilibrium is the harder to correct.
  const misses = gains.map((gain) =>
    tubes.reduce((sum, { state, allowed }, k) => {
      const misses = linearCommand(plant, gain, state).some(
        (u, j) => u < allowed[j][0] || u > allowed[j][1],
      )
      return sum + (misses ? (radii[k] < innerRadius ? 4 : 1) : 0)
    }, 0),
  )
  return gains[misses.indexOf(Math.min(...misses))]
}
