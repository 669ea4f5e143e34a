/**
 * Whether residuals vanish at the equilibrium.
 *
 * A constant tightens any bound that levels off far away, yet it rules out a proof of convergence.
 * So only the rows nearest the equilibrium are asked, where a bound is close to linear or quadratic.
 */
import { evaluate } from '../formula/evaluate.ts'
import { pointAt } from '../kernels/columns.ts'
import { plantFormulas } from '../plant/compile.ts'
import type { Plant } from '../plant/plant.ts'
import { Random } from '../random.ts'
import { CoverProblem } from './cover.ts'
import { CONSTANT, type Term } from './terms.ts'
import { pick, topRows } from './arrays.ts'

const ROWS_IN_DIP = 10
const NEAR_SHARE = 0.1
const NEAR_ROWS = { least: 200, most: 2000 }
/** The share by which a constant must tighten the bound there. */
const LEAST_GAIN = 0.02
/** It must also beat, by this factor, its gain on each of so many shuffled logs without a floor. */
const SHUFFLES = { count: 19, factor: 1.5 }

/** The noise floor that the rows `near` the equilibrium show, or 0 if they show none. */
export function noiseFloor(
  plant: Plant,
  offered: Term[],
  points: Float64Array[],
  targets: Float64Array,
  near: number[],
): number {
  const terms = [CONSTANT, ...offered.filter(({ kind }) => kind !== 'plateau')]
  const all = terms.map((_, k) => k)
  const nearPoints = points.map((column) => pick(column, near))
  const nearTargets = pick(targets, near)
  const problem = new CoverProblem(plant, terms, nearPoints, nearTargets)
  const loose = problem.solve({ terms: all })
  const floor = loose.coefficients[0]
  if (floor === 0) return 0
  const vanishing = problem.attempt({ terms: all.slice(1) })
  if (!vanishing) return floor
  const gain = vanishing.mean / loose.mean - 1
  if (gain < LEAST_GAIN) return 0

  // Noise with long tails lets a constant gain by chance. To see how much, the same noise is dealt
  // out again under the bound that vanishes.
  const noise = problem.boundsOf(loose.coefficients).map((bound, row) => nearTargets[row] / bound)
  const envelope = problem.boundsOf(vanishing.coefficients)
  const random = new Random(0)
  for (let shuffle = 0; shuffle < SHUFFLES.count; shuffle++) {
    problem.retarget(envelope.map((bound) => bound * noise[random.index(near.length)]))
    const [without, free] = [all.slice(1), all].map((used) => problem.attempt({ terms: used }))
    if (without && free && SHUFFLES.factor * (without.mean / free.mean - 1) > gain) return 0
  }
  return floor
}

/** A plateau whose dip the data never entered is a constant in disguise, and is not offered. */
export function withoutUnseenDips(
  plant: Plant,
  terms: Term[],
  points: Float64Array[],
  near: number[],
): Term[] {
  const point = pointAt(points, near[Math.min(ROWS_IN_DIP, near.length) - 1])
  return terms.filter(
    ({ kind, text }) =>
      kind !== 'plateau' || evaluate(plantFormulas(plant, [text]), point)[0] < 0.5,
  )
}

/** The rows nearest the equilibrium, nearest first, with each variable scaled by its range. */
export function nearestRows({ states, inputs }: Plant, points: Float64Array[]): number[] {
  const count = points[0].length
  const squares = new Float64Array(count)
  ;[...states, ...inputs].forEach(({ low, high, equilibrium }, j) => {
    const column = points[j]
    for (let row = 0; row < count; row++) {
      const share = (column[row] - equilibrium) / (high - low)
      squares[row] += share * share
    }
  })
  const most = Math.min(NEAR_ROWS.most, Math.max(NEAR_ROWS.least, Math.ceil(NEAR_SHARE * count)))
  return topRows(count, most, (row) => 1 / squares[row])
}
