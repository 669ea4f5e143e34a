import type { Variable } from '../plant/plant.ts'

/** A variable's deviation from its equilibrium, as a factor of a formula: `x` or `(x - 0.6)`. */
export function deviationFormula({ name, equilibrium }: Variable): string {
  if (equilibrium === 0) return name
  return `(${name} ${equilibrium > 0 ? '-' : '+'} ${Math.abs(equilibrium)})`
}
