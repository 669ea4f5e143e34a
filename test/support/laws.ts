import type { PolynomialLaw } from '../../src/core/control/controller.ts'
import type { Plant } from '../../src/core/plant/plant.ts'

/** u = u* + K·(x − x*), clamped. With no rows, the law of a plant that has no input. */
export function linearLaw(K: number[][] = []): PolynomialLaw {
  const axes = K[0] ?? []
  const powers = axes.map((_, i) => axes.map((_, j) => Number(i === j)))
  return { kind: 'polynomial', powers, coefficients: K }
}

/** xᵀPx, for a plant whose equilibrium is the origin. */
export function quadraticForm({ states }: Plant, P: number[][]) {
  const term = (i: number, j: number) =>
    `(${((i === j ? 1 : 2) * P[i][j]).toPrecision(10)})*${states[i].name}*${states[j].name}`
  return states.flatMap((_, i) => states.slice(i).map((_, k) => term(i, i + k))).join(' + ')
}
