/** The sampled method's controller: train, check against the NDD, refine, and in the end shrink. */
import type { Bounds } from '../geometry/box-tree.ts'
import type { Plant } from '../plant/plant.ts'
import { Random } from '../random.ts'
import type { SampledReport } from '../run/result.ts'
import type { Settings } from '../run/settings.ts'
import type { DecreaseTest } from '../sampled/decrease.ts'
import { checkLaw, type Checker } from './check.ts'
import { clampTo, Corridor } from './corridor.ts'
import type { Fitter, Trained } from './fitter.ts'
import { gaussianFitter } from './gaussian.ts'
import { interpolatedFitter } from './interpolated.ts'
import { findPath } from './path.ts'
import { choosePrior } from './prior.ts'
import { LevelSetStates } from './spread.ts'

export interface FitProblem {
  plant: Plant
  settings: Settings
  /** Holds L, and the floor if only a neighbourhood is to be reached. */
  decrease: DecreaseTest
  /** The grid's cells along each state, then each input. */
  cells: number[]
  level: number
  /** A level of no more than this is as good as none. */
  leastLevel: number
  /** Boxes around the level set, and around the part of it that is not tested. */
  bounds: Bounds
  untested: Bounds
  /** Once true, nothing more is refined and checks are brief. */
  interrupted(): boolean
  progress(fraction: number): void
}

export interface Fit extends Trained {
  /** The law passed its last check on {L ≤ level}. It is 0 when no useful level did. */
  level: number
  /** The failed state that set a lower level than was asked for. */
  blocker: number[] | null
  /** The states at which a law of one state jumps from one branch of the NDD to another. */
  jumps: number[]
  report: SampledReport['controller']
}

const BRIEF_CHECK = 4000
const FULL_CHECK = 30_000
const MOST_ROUNDS = 16
/** Failed states that one round learns from. */
const LESSONS = 48
/** A level is set this far below a failed state's L, and twice as far each time that is not enough. */
const RETREAT = 2e-4
/** A failure this near the surface costs too little to be worth another round. */
const NEGLIGIBLE = 0.998
/** A Gaussian process that keeps less of the level than this is compared with interpolation. */
const ACCEPTABLE = 0.98

/**
 * A law with μ(x*) = u* within the input limits, and the largest level, up to the one given, at which
 * its own command lowered L at every state of a fresh check. That is evidence, not proof.
 */
export function fitController(problem: FitProblem): Fit {
  const { plant, settings, decrease, cells, level, bounds, untested, interrupted } = problem
  const n = plant.states.length
  const random = new Random(settings.seed, 0x5d)
  const spread = new LevelSetStates(plant, decrease.heights, bounds, untested)
  const checker = { plant, decrease, spread, random }
  if (plant.inputs.length === 0) {
    const trained: Trained = {
      law: { kind: 'polynomial', powers: [], coefficients: [] },
      points: [],
    }
    return settle(problem, checker, trained, level, null, 0)
  }

  const corridor = new Corridor(plant, decrease, cells.slice(n))
  const halfCell = (plant.states[0].high - plant.states[0].low) / cells[0] / 2
  const path = findPath(plant, corridor, spread.rays(level, halfCell, random), interrupted)
  const gain = choosePrior(plant, path)
  const jumps = n === 1 ? path.jumps.map(([{ state }]) => state[0]) : []

  let smooth: Fit | null = null
  if (settings.fit === 'gaussian' && jumps.length === 0) {
    const widths = bounds.map(([low, high]) => (high - low) / 2)
    smooth = refine(problem, checker, corridor, gaussianFitter(plant, gain, path.tubes, widths))
    if (smooth.level >= ACCEPTABLE * level || interrupted()) return smooth
  }
  const plain = refine(
    problem,
    checker,
    corridor,
    interpolatedFitter(plant, gain, path, corridor, bounds),
  )
  return smooth && smooth.level >= ACCEPTABLE * plain.level ? smooth : { ...plain, jumps }
}

function refine(problem: FitProblem, checker: Checker, corridor: Corridor, fitter: Fitter): Fit {
  let { level } = problem
  let best: { trained: Trained; level: number; blocker: number[] | null; round: number } | null =
    null
  for (let round = 0; round < MOST_ROUNDS; round++) {
    problem.progress(round / MOST_ROUNDS)
    const trained = fitter.fit()
    let check = checkLaw(checker, trained.law, level, BRIEF_CHECK)
    if (check.failures.length === 0 && !problem.interrupted())
      check = checkLaw(checker, trained.law, level, FULL_CHECK)
    const { failures, checked } = check
    if (failures.length === 0)
      return fitOf(
        problem,
        trained,
        level,
        level < problem.level ? best!.blocker : null,
        round,
        checked,
      )

    const reached = failures[0].value * (1 - RETREAT)
    if (!best || reached >= best.level)
      best = { trained, level: reached, blocker: failures[0].state, round }
    if (reached >= NEGLIGIBLE * level || problem.interrupted()) break
    const lessons = failures.filter((_, k) => k % Math.ceil(failures.length / LESSONS) === 0)
    fitter.learn(
      lessons.flatMap(({ state, command, value }) => {
        const tube = corridor.nearest(state, command)
        // No law can help a state that has no good input.
        if (!tube && value * (1 - RETREAT) < level) {
          level = value * (1 - RETREAT)
          if (level <= best!.level) Object.assign(best!, { level, blocker: state })
        }
        return tube ?? []
      }),
    )
  }
  return settle(problem, checker, best!.trained, best!.level, best!.blocker, best!.round)
}

/** Lowers the level until a fresh check finds no failure. */
function settle(
  problem: FitProblem,
  checker: Checker,
  trained: Trained,
  level: number,
  blocker: number[] | null,
  refinements: number,
): Fit {
  for (let retreat = RETREAT; level > problem.leastLevel; retreat = Math.min(0.5, 2 * retreat)) {
    const hurried = problem.interrupted()
    const { failures, checked } = checkLaw(
      checker,
      trained.law,
      level,
      hurried ? BRIEF_CHECK : FULL_CHECK,
    )
    if (failures.length === 0) return fitOf(problem, trained, level, blocker, refinements, checked)
    if (hurried) retreat = Math.max(retreat, 0.05)
    level = failures[0].value * (1 - retreat)
    blocker = failures[0].state
  }
  return fitOf(problem, trained, 0, blocker, refinements, 0)
}

function fitOf(
  { plant, leastLevel }: FitProblem,
  { law, points }: Trained,
  level: number,
  blocker: number[] | null,
  refinements: number,
  checked: number,
): Fit {
  const limits: Bounds = [...plant.states, ...plant.inputs].map(({ low, high }) => [low, high])
  return {
    law,
    points: points.map((point) => clampTo(limits, point)),
    level: level > leastLevel && checked > 0 ? level : 0,
    blocker,
    jumps: [],
    report: { trainingPoints: points.length, refinements, checked, failed: 0 },
  }
}
