/** max m(Q) over the family, degree by degree, each starting from the best of the one before. */
import { SquaresFamily } from '../lyapunov/family.ts'
import { lqr } from '../plant/linear.ts'
import type { Plant } from '../plant/plant.ts'
import { Random } from '../random.ts'
import type { Context } from '../run/context.ts'
import type { Candidate, SearchReport, StopReason } from '../run/result.ts'
import type { Settings } from '../run/settings.ts'
import { maximize } from '../search/maximize.ts'
import type { Clock } from '../synthesis/clock.ts'
import { halfRange } from '../synthesis/ellipsoid.ts'
import type { LyapunovFunction } from '../lyapunov/function.ts'
import { product, type GridPlan } from './grid.ts'
import { openScorer, scoreJob, type Score, type ScoreSetup } from './score.ts'

export interface Searched {
  /** Each beat all before it. Empty when no function had a level set. */
  candidates: Candidate[]
  /** The best function, or the one that failed least. */
  best: LyapunovFunction
  report: SearchReport
}

/** The share of the regulator's slowest decrease that a search demands, to stay off the very edge. */
const MARGIN_SHARE = 0.02
/** A higher degree that Basin chose to try is taken only when it gains this much. */
const WORTHWHILE = 1.005
/** A level set with this share of the box cannot be bettered. */
const WHOLE_BOX = 0.999
/** Basin tries no higher degree by itself when this one has no level set. */
const LAST_HOPE = 4
const SPREAD = 0.5
const RESTARTS = 3
/** The diagonal of Q that a higher degree's new monomials start with. */
const HIGHER_WEIGHT = 0.01

export class FamilySearch {
  private readonly plant: Plant
  private readonly settings: Settings
  private readonly plan: GridPlan
  private readonly context: Context
  private readonly clock: Clock
  private readonly P: number[][] | null
  private readonly margin: number
  private evaluations = 0

  constructor(plant: Plant, settings: Settings, plan: GridPlan, context: Context, clock: Clock) {
    this.plant = plant
    this.settings = settings
    this.plan = plan
    this.context = context
    this.clock = clock
    this.P = lqr(plant)?.P ?? null
    const trace = this.P?.reduce((sum, row, i) => sum + row[i] * halfRange(plant.states[i]) ** 2, 0)
    this.margin = MARGIN_SHARE / (trace ?? Infinity)
  }

  /**
   * Searches for the equilibrium itself when `cores` is [0], or else for a neighbourhood within
   * whichever of these shares of the box suits the start best. The threads never change the answer.
   */
  async run(cores: number[]): Promise<Searched> {
    const { plant, settings, plan, context, clock } = this
    const box = product(plant.states.map(({ low, high }) => high - low))
    const planned = plan.rungs.reduce((sum, rung) => sum + rung.evaluations, 0)
    const begun = this.evaluations
    const candidates: Candidate[] = []
    let best = { lyapunov: settings.start, score: -Infinity }
    let stop: StopReason = 'budget'
    let core = cores[0]

    for (const [rung, { degree, evaluations: allowed }] of plan.rungs.entries()) {
      const left = (settings.evaluations ?? Infinity) - this.evaluations
      if (rung > 0 && left < 1) break
      const family = new SquaresFamily(plant.states, degree, this.P)
      const previous =
        best.lyapunov && family.vectorOf(best.lyapunov, rung === 0 ? undefined : HIGHER_WEIGHT)
      const start = previous ?? family.start()
      const setup: ScoreSetup = {
        plant,
        grid: plan,
        degree,
        seed: settings.seed,
        margin: this.margin,
        halt: new Int32Array(new SharedArrayBuffer(4)),
      }
      const poll = (): void => void (clock.over('search') && Atomics.store(setup.halt, 0, 1))
      const session = context.pool.open({ ...scoreJob, open: () => openScorer(setup, poll) }, setup)
      const levels = new Map<number[], Score>()
      const before = this.evaluations
      const bar = settings.degree === null && best.score > 0 ? best.score * WORTHWHILE : best.score
      try {
        if (rung === 0 && cores.length > 1) {
          const scores = await session.map(
            cores.map((core) => ({ coefficients: family.coefficients(start), core })),
          )
          const gains = scores.map(({ score }, k) => (score > 0 ? score * (1 - cores[k]) : score))
          core = cores[Math.max(0, gains.indexOf(Math.max(...gains)))]
        }
        const outcome = await maximize({
          optimizer: settings.optimizer,
          start,
          spread: SPREAD,
          restarts: RESTARTS,
          budget: Math.min(allowed, left),
          random: new Random(settings.seed, 0x5c, degree),
          optimum: WHOLE_BOX * box,
          tolerance: 1e-5 * Math.max(0, best.score),
          score: async (points) => {
            const scores = await session.map(
              points.map((point) => ({ coefficients: family.coefficients(point), core })),
            )
            levels.clear()
            points.forEach((point, k) => levels.set(point, scores[k]))
            return scores.map(({ score }) => (setup.halt[0] === 0 ? score : NaN))
          },
          improved: ({ point, score, evaluation }) => {
            if (score <= bar) return
            best = { lyapunov: family.describe(point), score }
            const { level } = levels.get(point)!
            if (level === 0 || score === 0) return
            const candidate = {
              evaluation: before + evaluation,
              lyapunov: best.lyapunov!,
              level,
              volume: score,
            }
            candidates.push(candidate)
            context.report({
              stage: 'search',
              fraction: (candidate.evaluation - begun) / planned,
              evaluations: candidate.evaluation,
              candidate,
            })
          },
          interrupt: (done) => {
            context.report({
              stage: 'search',
              fraction: (before + done - begun) / planned,
              evaluations: before + done,
            })
            return clock.over('search')
          },
        })
        this.evaluations += outcome.evaluations
        stop = outcome.stop
      } finally {
        session.close()
      }
      if (stop === 'cancelled' || stop === 'time-limit' || best.score >= WHOLE_BOX * box) break
      if (settings.degree === null && degree >= LAST_HOPE && candidates.length === 0) break
    }
    const degree = settings.degree ?? best.lyapunov!.family!.degree
    return {
      candidates,
      best: best.lyapunov!,
      report: { optimizer: settings.optimizer, degree, evaluations: this.evaluations, stop },
    }
  }
}
