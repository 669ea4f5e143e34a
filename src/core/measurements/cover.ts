/**
 * The linear programme: minimise Σₖ wₖcₖ over c ≥ 0, subject to Σₖ cₖφₖ(zᵢ) ≥ rᵢ at every row i.
 *
 * Only about as many rows as there are terms bind, so HiGHS is given the most violated rows until
 * none is left. They are sought in a pool of rows whose terms are kept, and then among all rows.
 */
import loadHighs from 'highs'
import type { Plant } from '../plant/plant.ts'
import { plantFormulas } from '../plant/compile.ts'
import type { Term } from './terms.ts'
import { mean, pick, spreadRows, topRows } from './arrays.ts'
import { columnEvaluator } from './transitions.ts'

const highs = await loadHighs()

const FIRST_POOL = 6000
const ADDED_TO_POOL = 1000
const ADDED_TO_PROGRAMME = 20
/** Rows count as covered to this share; `fit.ts` closes the rest of the gap. */
const TOLERANCE = 1e-6
/** In the units of the scaled programme, a term below this counts as absent from a row. */
const NEGLIGIBLE = 1e-9

export interface Cover {
  /** One for each term. */
  coefficients: number[]
  /** The bound's mean over the rows. */
  mean: number
  /** The rows that bind. */
  support: number[]
}

/** Thrown when a row has a residual though all of the terms in use vanish there. */
export class Uncoverable extends Error {
  readonly row: number

  constructor(row: number) {
    super(`No term reaches row ${row}.`)
    this.row = row
  }
}

export interface CoverRequest {
  /** Indices of the terms that may be used. */
  terms: number[]
  /** The least value of the constant's coefficient. */
  floor?: number
  /** A row to leave out. */
  without?: number
}

export class CoverProblem {
  private readonly plant: Plant
  readonly terms: Term[]
  private readonly points: Float64Array[]
  private targets: Float64Array
  private readonly termsAt: (points: Float64Array[]) => Float64Array[]
  /** Each term's mean over the rows. */
  private readonly weights: number[]
  private pool: number[] = []
  private poolTerms: Float64Array[] = []
  /** Places in the pool that have bound before, and are likely to again. */
  private readonly hard = new Set<number>()

  constructor(plant: Plant, terms: Term[], points: Float64Array[], targets: Float64Array) {
    this.plant = plant
    this.terms = terms
    this.points = points
    this.targets = targets
    const texts = terms.map(({ text }) => text)
    this.termsAt = columnEvaluator(plantFormulas(plant, texts))
    this.addToPool(spreadRows(targets.length, FIRST_POOL))
    const sampled = this.poolTerms.map(mean)
    this.addToPool(topRows(targets.length, ADDED_TO_POOL, (row) => targets[row]))
    this.weights = sampled.map((weight, k) => weight || mean(this.poolTerms[k]))
  }

  /** The tightest cover of all rows. */
  solve(request: CoverRequest): Cover {
    for (;;) {
      const cover = this.solvePool(request)
      if (this.pool.length === this.targets.length) return cover
      const bounds = this.boundsOf(cover.coefficients)
      const excess = (row: number): number => this.targets[row] / bounds[row] - 1 - TOLERANCE
      if (!this.addToPool(topRows(bounds.length, ADDED_TO_POOL, excess))) return cover
    }
  }

  /** As `solvePool`, but null where the terms cannot cover the rows. */
  attempt(request: CoverRequest): Cover | null {
    try {
      return this.solvePool(request)
    } catch (error) {
      if (error instanceof Uncoverable) return null
      throw error
    }
  }

  /** Keeps the points and their terms, and covers other values from now on. */
  retarget(targets: Float64Array): void {
    this.targets = targets
    this.hard.clear()
  }

  /** The tightest cover of the pool, which after `solve` holds the rows that matter. */
  solvePool({ terms: offered, floor = 0, without }: CoverRequest): Cover {
    const { pool, poolTerms, weights } = this
    const terms = offered.filter((k) => weights[k] > 0 && weights[k] < Infinity)
    const targets = pick(this.targets, pool)
    if (without !== undefined) targets[pool.indexOf(without)] = 0
    const coefficients = this.terms.map(() => 0)
    // Unknowns are each term's share of the mean bound, in units of the mean target.
    const unit = mean(targets) || floor
    if (unit === 0) return { coefficients, mean: 0, support: [] }

    return highs.withModel((model) => {
      model.options.set({ output_flag: false, presolve: 'off', solver: 'simplex' })
      for (const k of terms) {
        const least = this.terms[k].kind === 'constant' ? floor / unit : 0
        // Among equally tight bounds, the one with the earlier and plainer terms wins.
        model.addCol(1 + 1e-5 * k, least, highs.infinity, { indices: [], values: [] })
      }
      const given: number[] = []
      const bounds = new Float64Array(pool.length)
      const worst = (): number[] =>
        topRows(pool.length, ADDED_TO_PROGRAMME, (at) => {
          const violated = targets[at] > bounds[at] * (1 + TOLERANCE)
          return violated ? targets[at] / (bounds[at] + NEGLIGIBLE * unit) : 0
        }).filter((at) => !given.includes(at))
      let rows = [...new Set([...this.hard, ...worst()])].filter((at) => targets[at] > 0)
      for (;;) {
        for (const at of rows) {
          const values = terms.map((k) => poolTerms[k][at] / weights[k])
          const largest = Math.max(0, ...values)
          if (!(largest > NEGLIGIBLE * (targets[at] / unit))) throw new Uncoverable(pool[at])
          // Dividing by the target makes the solver's tolerance a relative one.
          const divisor = Math.max(targets[at] / unit, 1e-6 * largest)
          const indices = terms.map((_, j) => j).filter((j) => values[j] / divisor > NEGLIGIBLE)
          model.addRow(targets[at] / unit / divisor, highs.infinity, {
            indices,
            values: indices.map((j) => values[j] / divisor),
          })
          given.push(at)
        }
        model.run()
        if (model.getModelStatus() !== highs.constants.modelStatus.optimal) {
          throw new Error(`The LP solver ended with status ${model.getModelStatus()}.`)
        }
        const { colValue, rowDual } = model.getSolution()
        bounds.fill(0)
        terms.forEach((k, j) => {
          const coefficient = (coefficients[k] = (Math.max(0, colValue[j]) * unit) / weights[k])
          const values = poolTerms[k]
          if (coefficient === 0) return
          for (let at = 0; at < values.length; at++) bounds[at] += coefficient * values[at]
        })
        rows = worst()
        if (rows.length > 0) continue
        const binding = given.filter((_, row) => Math.abs(rowDual[row]) > 0)
        for (const at of binding) this.hard.add(at)
        return {
          coefficients,
          mean: terms.reduce((sum, k) => sum + coefficients[k] * weights[k], 0),
          support: binding.map((at) => pool[at]),
        }
      }
    })
  }

  /** A combination of the terms at every row. */
  boundsOf(coefficients: number[]): Float64Array {
    const parts = coefficients.flatMap((value, k) =>
      value > 0 ? [`${value}*${this.terms[k].text}`] : [],
    )
    return formulaValues(this.plant, parts.join(' + ') || '0', this.points)
  }

  /** Whether any of the rows was new. */
  private addToPool(rows: number[]): boolean {
    const known = new Set(this.pool)
    const fresh = rows.filter((row) => !known.has(row))
    if (fresh.length === 0) return false
    this.pool = [...this.pool, ...fresh]
    this.poolTerms = this.termsAt(this.points.map((column) => pick(column, this.pool)))
    return true
  }
}

export function formulaValues(plant: Plant, formula: string, points: Float64Array[]): Float64Array {
  return columnEvaluator(plantFormulas(plant, [formula]))(points)[0]
}
