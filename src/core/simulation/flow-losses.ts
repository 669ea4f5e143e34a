/** Whether what was proved of a discretised plant seems to hold for its differential equation too. */
import type { Controller } from '../control/controller.ts'
import { isInBounds, type Bounds } from '../geometry/box-tree.ts'
import { compileLevelSet } from '../lyapunov/compile.ts'
import type { Plant } from '../plant/plant.ts'
import { Random } from '../random.ts'
import { FLOW_LOSS } from '../run/statement.ts'
import { formatPoint } from '../text/format.ts'
import { FineFlow } from './fine-flow.ts'
import { ClosedLoop, targetOf, type Claim } from './loop.ts'
import { LoopStepper } from './stepper.ts'
import { SIMULATION, TRUE_FLOW } from './tuning.ts'

export interface FlowLosses {
  /** How many of the starts the budget was enough for. */
  tried: number
  lost: number[][]
}

/**
 * The starts that the plant's own step brings to rest and its true flow does not: that leaves the
 * allowed set, or stops coming nearer. Leaving the domain and returning is no loss.
 */
export function flowLosses(
  plant: Plant,
  claim: Claim,
  controller: Controller,
  starts: Iterable<number[]>,
): FlowLosses {
  const levelSet = compileLevelSet(plant, claim.lyapunov!)
  const flow = new FineFlow(plant, TRUE_FLOW.lossTolerance)
  const discrete = new LoopStepper(plant, levelSet, controller)
  const continuous = new LoopStepper(plant, levelSet, controller, flow.evaluate)
  const target = targetOf(plant, claim)
  // The flow may settle a little further out than the map, which is no loss either.
  const wider: Bounds = target.map(([low, high]) => [
    1.5 * low - 0.5 * high,
    1.5 * high - 0.5 * low,
  ])
  const isSpent = (): boolean => flow.work + discrete.work + continuous.work > TRUE_FLOW.work

  /** The steps that a start takes to arrive; Infinity if it is lost, and NaN if the work ran out. */
  const steps = (
    stepper: LoopStepper,
    start: number[],
    w: number[],
    goal: Bounds,
    patience: number,
  ): number => {
    const { state } = stepper
    stepper.begin(start, w)
    let [least, lastGain] = [Infinity, 0]
    for (let step = 0; !isSpent(); step++) {
      if (isInBounds(goal, state)) return step
      const value = stepper.L(state)[0]
      if (value < least * (1 - TRUE_FLOW.leastGain)) [least, lastGain] = [value, step]
      if (step > lastGain + patience || !stepper.advance()) return Infinity
    }
    return NaN
  }

  const random = new Random(0)
  const found: FlowLosses = { tried: 0, lost: [] }
  for (const start of starts) {
    const w = plant.unknowns.map(({ varies }) => (varies ? 0 : random.index(3) - 1))
    const own = steps(discrete, start, w, target, SIMULATION.mostSteps)
    if (own === Infinity) continue
    const real = steps(continuous, start, w, wider, SIMULATION.patience + 4 * own)
    if (Number.isNaN(real)) break
    found.tried++
    if (real === Infinity) found.lost.push(start)
  }
  return found
}

/** A warning if the true flow loses proved starts: from the domain, and corners of the box `initial`. */
export function flowNotices(
  plant: Plant,
  claim: Claim,
  controller: Controller,
  initial: Bounds | null,
  seed: number,
): string[] {
  if (!plant.flow || plant.flow.exact) return []
  const loop = new ClosedLoop(plant, claim, controller)
  const starts = Array.from({ length: TRUE_FLOW.starts }, (_, k) => {
    const { start, random } = loop.draw(seed, k)
    return initial && k % 4 === 1 ? initial.map((ends) => ends[random.index(2)]) : start
  })
  const { tried, lost } = flowLosses(plant, claim, controller, starts)
  if (lost.length === 0) return []
  return [
    `${FLOW_LOSS} ${lost.length} of ${tried} proved starts in simulation, such as ${formatPoint(plant.states, lost[0])}. The proof is about the discretised plant only. To prove the true flow, set integrator = "exact" under [time].`,
  ]
}
