/** One state's error bound, as a short formula that covers its residuals. */
import type { Plant } from '../plant/plant.ts'
import { formatBound } from '../text/format.ts'
import { CoverProblem, formulaValues, Uncoverable, type Cover } from './cover.ts'
import { nearestRows, noiseFloor, withoutUnseenDips } from './floor.ts'
import type { FitOptions } from './report.ts'
import { CONSTANT, type Term } from './terms.ts'
import { topRows } from './arrays.ts'

/** By how much a term must lower the mean bound to earn its place in the formula. */
const WORTH: Record<Term['kind'], number> = {
  constant: 0,
  own: 0.005,
  simple: 0.01,
  model: 0.02,
  shape: 0.04,
  plateau: 0.04,
}
const DIGITS = 3
const MOST_DRIVERS = 5

export interface BoundFit {
  formula: string
  floor: number
  /** The formula's value at each row. */
  bounds: Float64Array
  /** The rows that the bound rests on, with the share by which its mean falls without each. */
  drivers(): { row: number; tightening: number }[]
}

/**
 * The formula as written is at least `safety` times the target at every row. Before the safety
 * factor and rounding up, it is the tightest combination of its terms in the mean over the rows;
 * terms that tighten it by very little are dropped. Throws `Uncoverable` if no term reaches a row.
 */
export function fitBound(
  plant: Plant,
  offered: Term[],
  points: Float64Array[],
  targets: Float64Array,
  options: Pick<FitOptions, 'safety' | 'floor'>,
): BoundFit {
  if (targets.every((target) => target === 0)) {
    return { formula: '0', floor: 0, bounds: new Float64Array(targets.length), drivers: () => [] }
  }
  const near = nearestRows(plant, points)
  const nearFloor =
    options.floor === 'never' ? 0 : noiseFloor(plant, offered, points, targets, near)
  const terms = [CONSTANT, ...withoutUnseenDips(plant, offered, points, near)]
  const problem = new CoverProblem(plant, terms, points, targets)
  const constant = nearFloor > 0 || options.floor === 'always' || offered.length === 0
  // The far rows outnumber the near ones, and must not argue the floor away.
  const floor = nearFloor / 2
  const all = terms.map((_, k) => k).slice(constant && options.floor !== 'never' ? 0 : 1)

  problem.solve({ terms: all, floor })
  const kept = simplify(problem, all, floor)
  const cover = problem.solve({ terms: kept, floor })

  const tight = problem.boundsOf(cover.coefficients)
  const [worst] = topRows(targets.length, 1, (row) => targets[row] / tight[row])
  if (tight[worst] === 0) throw new Uncoverable(worst)
  const shortfall = worst === undefined ? 1 : Math.max(1, targets[worst] / tight[worst])
  const factor = options.safety * shortfall * (1 + 1e-12)
  const written = cover.coefficients.map((value) => formatBound(value * factor, 'up', DIGITS))
  const formula =
    kept
      .filter((k) => cover.coefficients[k] > 0)
      .map((k) => (terms[k] === CONSTANT ? written[k] : `${written[k]}*${terms[k].text}`))
      .join(' + ') || '0'
  return {
    formula,
    floor: Number(written[0]),
    bounds: formulaValues(plant, formula, points),
    drivers: () =>
      cover.support
        .map((row) => {
          const without = problem.solvePool({ terms: kept, without: row })
          return { row, tightening: Math.max(0, 1 - without.mean / cover.mean) }
        })
        .sort((a, b) => b.tightening - a.tightening)
        .slice(0, MOST_DRIVERS),
  }
}

/** Drops the terms that do not earn their place, starting from the plain ones and from all. */
function simplify(problem: CoverProblem, all: number[], floor: number): number[] {
  const attempt = (terms: number[]): Cover | null => problem.attempt({ terms, floor })
  const usedBy = ({ coefficients }: Cover): number[] => all.filter((k) => coefficients[k] > 0)
  const worthOf = (k: number): number => WORTH[problem.terms[k].kind]
  const cost = (cover: Cover): number =>
    Math.log(cover.mean) + usedBy(cover).reduce((sum, k) => sum + worthOf(k), 0)

  const descend = (offered: number[]): Cover | null => {
    let cover = attempt(offered)
    while (cover) {
      const used = usedBy(cover)
      const fewer = used
        .filter((k) => k !== 0)
        .map((k) => attempt(used.filter((other) => other !== k)))
      const best = cheapest([cover, ...fewer])
      if (best === cover) break
      cover = best
    }
    return cover
  }
  const cheapest = (covers: (Cover | null)[]): Cover =>
    covers.filter((cover) => cover !== null).reduce((a, b) => (cost(b) < cost(a) ? b : a))

  const without = (...kinds: Term['kind'][]): number[] =>
    all.filter((k) => !kinds.includes(problem.terms[k].kind))
  return usedBy(
    cheapest([without('plateau', 'shape', 'model'), without('plateau', 'shape'), all].map(descend)),
  )
}
