/**
 * Whether residuals vanish at the equilibrium.
 *
 * A constant tightens any bound that levels off far away, yet it rules out a proof of convergence.
 * So only the rows nearest the equilibrium are asked, where a bound is close to linear or quadratic.
 */
import type { Plant } from '../plant/plant.ts'
import { CoverProblem, Uncoverable } from './cover.ts'
import { CONSTANT, type Term } from './terms.ts'
import { mean, pick, topRows } from './transitions.ts'

const NEAR_SHARE = 0.1
const NEAR_ROWS = { least: 200, most: 2000 }
/** How much tighter the constant makes the bound: worth a closer look, and beyond doubt. */
const GAIN = { slight: 1.02, decisive: 1.5 }
/** Standard errors by which the innermost rows must use more of a constant-free bound than others. */
const SIGNIFICANCE = 3

/** The noise floor that the rows near the equilibrium show, or 0 if they show none. */
export function noiseFloor(
  plant: Plant,
  offered: Term[],
  points: Float64Array[],
  targets: Float64Array,
): number {
  const near = nearestRows(plant, points)
  const terms = [CONSTANT, ...offered.filter(({ text }) => !text.startsWith('tanh('))]
  const nearTargets = pick(targets, near)
  const nearPoints = points.map((column) => pick(column, near))
  const problem = new CoverProblem(plant, terms, nearPoints, nearTargets)
  const all = terms.map((_, k) => k)
  const loose = problem.solve({ terms: all })
  const floor = loose.coefficients[0]
  if (floor === 0) return 0
  try {
    const vanishing = problem.solve({ terms: all.slice(1) })
    const gain = vanishing.mean / loose.mean
    if (gain < GAIN.slight) return 0
    if (gain > GAIN.decisive) return floor
    return innerExcess(nearTargets, problem.boundsOf(vanishing.coefficients)) > SIGNIFICANCE
      ? floor
      : 0
  } catch (error) {
    if (error instanceof Uncoverable) return floor
    throw error
  }
}

/** The rows nearest the equilibrium, nearest first, with each variable scaled by its range. */
export function nearestRows({ states, inputs }: Plant, points: Float64Array[]): number[] {
  const count = points[0].length
  const squares = new Float64Array(count)
  ;[...states, ...inputs].forEach(({ low, high, equilibrium }, j) => {
    const column = points[j]
    for (let row = 0; row < count; row++) {
      squares[row] += ((column[row] - equilibrium) / (high - low)) ** 2
    }
  })
  const most = Math.min(NEAR_ROWS.most, Math.max(NEAR_ROWS.least, Math.ceil(NEAR_SHARE * count)))
  return topRows(count, most, (row) => 1 / squares[row])
}

/** A two-sample z score of residual / bound: the tenth with the smallest bounds against the rest. */
function innerExcess(targets: Float64Array, bounds: Float64Array): number {
  const order = [...bounds.keys()].filter((row) => bounds[row] > 0)
  order.sort((a, b) => bounds[a] - bounds[b])
  const used = Float64Array.from(order, (row) => targets[row] / bounds[row])
  const inner = Math.ceil(used.length / 10)
  const average = mean(used)
  const deviation = Math.sqrt(mean(used.map((share) => (share - average) ** 2)))
  const difference = mean(used.subarray(0, inner)) - mean(used.subarray(inner))
  return difference / (deviation * Math.sqrt(1 / inner + 1 / (used.length - inner)))
}
