/** What a proved study tries and how much it spends, from the plant's size and the settings alone. */
import { checkFamilySize, freeEntries } from '../lyapunov/family.ts'
import { linearise } from '../plant/linear.ts'
import { halfRange, type Plant } from '../plant/plant.ts'
import { needsContraction } from '../proof/level-set/problem.ts'
import { tableObstacle } from '../proof/table/model.ts'
import type { Settings } from '../run/settings.ts'
import { triesTable } from '../run/table-choice.ts'
import type { RayLayout } from './rays.ts'
import { BAND, MODEST, PLAN, SEARCH } from './tuning.ts'

/** One kind of design to search for. Each stage goes on from the best of those before it. */
export interface Stage {
  /** Null keeps the L that was given and seeks only its controller. */
  degree: number | null
  freeInputs: boolean
  evaluations: number
  /** The search is laid out afresh about its best design this many times. */
  rounds: number
  /** The stage is skipped once a level set fills this share of the box. */
  enough: number
}

export interface Plan {
  stages: Stage[]
  /** When those prove nothing, these go on from an L that is fitted to a band of levels. */
  rescues: (Stage & { degree: number })[]
  /** The rays that score every candidate, and the denser ones that check a round's best. */
  coarse: RayLayout
  fine: RayLayout
  /** Rays extend to this multiple of the best level set's radius. */
  reach: number
  /** Multiplies the optimiser's population. */
  crowd: number
  /** The share of volume that is given up for an approach to the equilibrium e times as fast. */
  decayWeight: number
  /** As in `Rules`. In many states, a harsh gain can cost the proof a hundred times the boxes. */
  effortWeight: number
  neighbourhoodWeight: number
  /** The margin is this share of the regulator's own rate of decrease, and at most `largestMargin`. */
  marginShare: number
  largestMargin: number
  /** The budget of a design's first proof. It doubles for each repair. */
  boxes: number
  /** The arithmetic of one proof, and of all that have one aim. */
  proofWork: number
  work: number
  /** The share of `work` that a further aim gets at least. */
  renewedWork: number
  /** A proof that keeps less than this share of the sampled volume calls for one of these repairs. */
  wellProved: number
  repairs: number
  /** Whether the level set is only a target for tubes, so that time counts for more than its size. */
  modest: boolean
  /** Whether the starting designs get a quick proof, and whether later proofs build on a contraction. */
  provesFirst: boolean
  contracts: boolean
  /** Whether that quick proof is all, since branching could not follow a search to anything larger. */
  endsAtFirst: boolean
}

/** Whether the run goes on to an outer law and tubes, and not to a table. */
function outerLawFollows({ states }: Plant, settings: Settings): boolean {
  return settings.grow && !triesTable(states.length, settings)
}

/** `plant` may be the `given` one under a law. */
export function planProved(plant: Plant, settings: Settings, given = plant): Plan {
  const n = plant.states.length
  if (settings.degree !== null) checkFamilySize(n, settings.degree)
  const byStates = (list: number[]): number => list[n - 1] ?? list.at(-1)!
  const layout = (even: number, aimed: number, outer: number, inner: number): RayLayout => ({
    even,
    aimed,
    outerShells: outer,
    innerShells: inner,
  })
  const [coarse, fine] = [
    [layout(2, 8, 120, 14), layout(2, 16, 3000, 60)],
    [layout(48, 24, 26, 6), layout(360, 48, 64, 14)],
    [layout(160, 60, 10, 3), layout(1000, 120, 24, 8)],
  ][n - 1] ?? [layout(8 * n, 30 * n, 7, 2), layout(150 * n, 80 * n, 16, 6)]
  const modest = outerLawFollows(plant, settings)
  const tied = plant.unknowns.some(({ varies }) => !varies) || plant.measurement !== null
  const stages = modest ? modestStages(plant, settings, coarse) : stagesOf(plant, settings, given)
  return {
    stages: fitBudget(stages, settings.evaluations),
    rescues: settings.lyapunov === null ? rescuesOf(plant, settings) : [],
    ...(modest ? MODEST.proofs : PLAN.proofs),
    modest,
    provesFirst: modest || needsContraction(plant),
    contracts: modest || tied || n > PLAN.mostStatesToBranch,
    coarse,
    fine,
    endsAtFirst:
      modest &&
      n > PLAN.mostStatesToBranch &&
      settings.degree === null &&
      settings.evaluations === null,
    neighbourhoodWeight: modest
      ? MODEST.neighbourhoodWeights[Number(plant.inputs.length === 0)]
      : 0,
    reach: byStates(PLAN.reach),
    crowd: byStates(PLAN.crowd),
    marginShare: PLAN.marginShare,
    effortWeight: modest || n > PLAN.mostStatesWithPieces ? 0.03 : 0,
    largestMargin: byStates(PLAN.largestMargin),
    decayWeight: modest || leavesToGrowth(plant, settings) ? 0.1 : 0.008,
    boxes: byStates(PLAN.boxes),
  }
}

/** In one and two states, growth adds far more in a second than a better level set would. */
function leavesToGrowth({ states }: Plant, { grow, degree, lyapunov }: Settings): boolean {
  return grow && states.length <= 2 && degree === null && lyapunov === null
}

/** Where a table cannot be had, or its boxes cannot follow the steps, the level set remains the domain. */
function suitsTable(plant: Plant): boolean {
  const ranges = plant.states.map(halfRange)
  const moves = linearise(plant).A.flatMap((row, i) =>
    row.map((a, j) => (Math.abs(a - Number(i === j)) * ranges[j]) / ranges[i]),
  )
  return !tableObstacle(plant) && Math.max(...moves) >= PLAN.longStep
}

/** A quadratic L unless another is asked for, a linear law, and as many candidates as a fixed work allows. */
function modestStages(plant: Plant, settings: Settings, layout: RayLayout): Stage[] {
  const n = plant.states.length
  const samples = (layout.even + layout.aimed) * (layout.innerShells + layout.outerShells)
  const unknowns = plant.unknowns.length
  const successors = unknowns > SEARCH.mostAxesWithAllCorners ? unknowns + 2 : 2 ** unknowns
  const operations = successors * (plant.tape.nodes.length + 2 * n * n)
  const affordable = MODEST.searchWork / (samples * operations + MODEST.candidateWork * n * n)
  const degrees = new Set(stagesOf(plant, settings).map(({ degree }) => degree))
  return [...degrees]
    .filter((degree) => (degree ?? 2) <= (settings.degree ?? 2))
    .map((degree) => ({
      degree,
      freeInputs: false,
      evaluations: Math.ceil(
        Math.min(
          affordable,
          MODEST.perUnknown * n * (freeEntries(n, degree ?? 2) + n * plant.inputs.length + 1),
        ),
      ),
      rounds: 3,
      enough: Infinity,
    }))
}

function stagesOf(plant: Plant, settings: Settings, given = plant): Stage[] {
  const n = plant.states.length
  const m = plant.inputs.length
  const pieces = m > 0 && !plant.measurement && n <= PLAN.mostStatesWithPieces
  const thrift = Math.max(
    0.1,
    Math.min(1, Math.sqrt(PLAN.cheapOperations / plant.tape.nodes.length)),
  )
  const modest = leavesToGrowth(plant, settings)
  // A long search is cut into legs with a proof after each, so that stopping it loses little.
  const legs = n > PLAN.mostStatesWithPieces ? PLAN.legs : 1
  const stage = (degree: number | null, freeInputs: boolean, enough: number): Stage => {
    const unknowns = (degree === null ? 0 : freeEntries(n, degree)) + m * n
    // Candidates for each unknown. Those that need more than a linear law are dearer, so fewer.
    const plain = (degree ?? 2) === 2 && !freeInputs

    let each = plain ? (90 * n * n) / legs : 60 * n
    if (n <= 2) each = modest ? 70 : (n === 1 || m === 0) && (degree ?? 2) > 2 ? 280 : 130
    const evaluations = Math.ceil(Math.min(PLAN.mostEvaluations, 1 + each * unknowns) * thrift)
    const rounds = n === 3 ? 3 : 2
    return { degree, freeInputs, evaluations, rounds, enough }
  }
  if (settings.lyapunov !== null) {
    return [stage(null, false, Infinity), ...(pieces ? [stage(null, true, PLAN.full)] : [])]
  }

  const highest = settings.degree ?? (modest ? [8, 4] : [8, 6, 4])[n - 1] ?? 2
  const resumed = settings.start === null ? 2 : (settings.start.family?.degree ?? 2)
  const degrees = [2, 4, 6, 8].filter((d) => d <= highest && d >= Math.min(resumed, highest))
  const forTable = given.inputs.length > 0 ? PLAN.enoughForTable : PLAN.enoughUnsteered
  const shares = modest && suitsTable(given) ? forTable : PLAN.enoughToGrow
  const enough = (degree: number): number =>
    degree === settings.degree ? Infinity : modest ? shares[n - 1] : PLAN.full
  const stages = degrees.flatMap((degree) => [
    ...Array.from({ length: degree === 2 ? legs : Number(!pieces) }, () =>
      stage(degree, false, enough(degree)),
    ),
    ...(pieces ? [stage(degree, true, degree === 2 ? enough(0) : enough(degree))] : []),
  ])
  stages[0].enough = Infinity
  if (settings.start !== null) stages.unshift(stage(null, pieces && resumed > 2, Infinity))
  return stages
}

function rescuesOf({ states, inputs }: Plant, settings: Settings): Plan['rescues'] {
  const n = states.length
  const usual = BAND.degrees[n - 1] ?? []
  const asked = settings.degree
  const degrees = asked && usual.length > 0 ? [asked, ...usual.filter((d) => d < asked)] : usual
  return degrees.map((degree) => ({
    degree,
    freeInputs: false,
    evaluations: Math.min(
      BAND.mostEvaluations,
      1 + BAND.perUnknown * (freeEntries(n, degree) + n * inputs.length),
    ),
    rounds: 2,
    enough: Infinity,
  }))
}

/** A budget that the user gives is shared out in the same proportions, less a part for repairs. */
function fitBudget(stages: Stage[], budget: number | null): Stage[] {
  if (budget === null) return stages
  const total = stages.reduce((sum, { evaluations }) => sum + evaluations, 0)
  return stages.map((stage) => ({
    ...stage,
    evaluations: Math.ceil((0.9 * budget * stage.evaluations) / total),
  }))
}
