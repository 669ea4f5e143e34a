/** The inputs that growth tries on a box. Any input within the limits is sound; these are a guess. */
import type { Plant, Variable } from '../plant/plant.ts'

/** With the inner law's command and the scout's, each has a bit in a 32-bit mask. */
const MOST_COMMANDS = 29

const COMMAND_BITS = 3

/** Even steps from u* to each limit. */
function levels({ low, high, equilibrium }: Variable, steps: number): number[] {
  const towards = (limit: number): number[] =>
    Array.from({ length: steps }, (_, k) => limit + ((equilibrium - limit) * k) / steps)
  return [...new Set([equilibrium, ...towards(low), ...towards(high)])]
}

/** A grid about u* that takes in the limits; for many inputs, one or two inputs at a time. */
export function fixedCommands({ states, inputs }: Plant): number[][] {
  if (inputs.length <= 3) {
    const steps = (states.length === 1 ? [0, 14, 2, 1] : [0, 3, 1, 1])[inputs.length]
    return inputs.reduce<number[][]>(
      (grid, input) => grid.flatMap((u) => levels(input, steps).map((value) => [...u, value])),
      [[]],
    )
  }
  const rest = inputs.map((input) => input.equilibrium)
  const singles = inputs.flatMap(({ low, high }, j) => [rest.with(j, low), rest.with(j, high)])
  const pairs = singles.flatMap((u, k) =>
    singles
      .slice(2 * (k >> 1) + 2)
      .map((v) => u.map((value, j) => (value === rest[j] ? v[j] : value))),
  )
  return [rest, ...singles, ...pairs].slice(0, MOST_COMMANDS)
}

/** The fixed commands; then, if there are inputs, the inner law's command and the scout's. */
export const commandCount = (plant: Plant): number =>
  fixedCommands(plant).length + (plant.inputs.length > 0 ? 2 : 0)

/** A command rounded to a few significant bits of u − u*, so that neighbouring boxes share it. */
export function roundCommand({ low, high, equilibrium }: Variable, value: number): number {
  const offset = value - equilibrium
  if (!(Math.abs(offset) > (high - low) * 2 ** -30)) return equilibrium
  const unit = 2 ** (Math.floor(Math.log2(Math.abs(offset))) - COMMAND_BITS)
  return Math.min(high, Math.max(low, equilibrium + Math.round(offset / unit) * unit))
}
