/** One step of the closed loop at one point, under a whole controller and chosen values of the unknowns. */
import type { Controller } from '../control/controller.ts'
import { commandFunction, controlFunction, type LawEvaluator } from '../control/evaluate.ts'
import { pointEvaluator, type PointEvaluator } from '../formula/evaluate.ts'
import type { CompiledLevelSet } from '../lyapunov/compile.ts'
import { failedCondition, isInBox, wrapped, type Plant } from '../plant/plant.ts'
import type { Random } from '../random.ts'
import { SIMULATION } from './tuning.ts'

export class LoopStepper {
  /** The model's variables in a row, and views of its parts. `input` is the last command given. */
  readonly point: Float64Array
  readonly state: Float64Array
  readonly input: Float64Array
  readonly L: PointEvaluator
  /** The operations spent on the model and on L so far. */
  work = 0
  private readonly plant: Plant
  private readonly level: number
  private readonly cost: number
  private readonly unknowns: Float64Array
  /** Which of the unknowns vary from step to step. */
  private readonly varying: number[]
  private readonly model: PointEvaluator
  private readonly control: (x: ArrayLike<number>, u: Float64Array) => boolean
  private readonly command: LawEvaluator
  private readonly measure: PointEvaluator | null
  private readonly next: Float64Array
  private readonly spare: Float64Array
  /** Whether `input` is already the command for `state`, and whether that state is in the domain. */
  private commanded = false
  private inside: boolean | null = null

  /** `model` may stand in for the plant's F. */
  constructor(
    plant: Plant,
    levelSet: CompiledLevelSet,
    controller: Controller,
    model = pointEvaluator(plant.tape),
  ) {
    const [n, m] = [plant.states.length, plant.inputs.length]
    this.plant = plant
    this.level = levelSet.level
    this.cost = plant.tape.nodes.length + 2 * levelSet.tape.nodes.length
    this.point = new Float64Array(plant.tape.variables)
    this.state = this.point.subarray(0, n)
    this.input = this.point.subarray(n, n + m)
    this.unknowns = this.point.subarray(n + m)
    this.varying = plant.unknowns.flatMap(({ varies }, k) => (varies ? k : []))
    this.L = pointEvaluator(levelSet.tape)
    this.model = model
    this.control = controlFunction(plant, levelSet, controller)
    this.command = commandFunction(plant, levelSet, controller)
    this.measure = plant.measurement && pointEvaluator(plant.measurement)
    this.next = new Float64Array(n)
    this.spare = new Float64Array(Math.max(m, n + plant.unknowns.length))
  }

  begin(start: readonly number[], w: readonly number[]): void {
    this.plant.states.forEach((state, i) => (this.state[i] = wrapped(state, start[i])))
    this.unknowns.set(w)
    this.commanded = false
    this.inside = null
  }

  /** Whether the present state is in the domain. Finding that out gives its command too. */
  isInside(): boolean {
    if (this.inside === null) this.commanded = this.inside = this.control(this.state, this.input)
    return this.inside
  }

  /** Whether a state is in the controller's domain. */
  contains(x: ArrayLike<number>): boolean {
    return this.control(x, this.spare)
  }

  /** Moves to the next state. False if the step was not allowed, or has left the state box. */
  advance(): boolean {
    const from = isInBox(this.plant.states, this.state)
    const allowed = this.successor()
    for (let i = 0; i < this.next.length; i++) this.state[i] = this.next[i]
    this.commanded = false
    this.inside = null
    return from && allowed
  }

  chooseRandom(random: Random): void {
    for (const k of this.varying) this.unknowns[k] = random.between(-1, 1)
  }

  /** A greedy adversary. It tries the corners of the unknowns that vary, and one point inside for an L that peaks there. */
  chooseWorst(random: Random): void {
    const { varying } = this
    if (varying.length === 0) return
    const triesAll = varying.length <= SIMULATION.allCornersUpTo
    const tries = triesAll ? 1 << varying.length : 1 + 2 * varying.length
    let worst = -Infinity
    let chosen = 0
    for (let k = 0; k < tries; k++) {
      const corner = triesAll || k === 0 ? k : chosen ^ (1 << ((k - 1) % varying.length))
      this.chooseCorner(corner)
      const harm = this.harm()
      if (harm <= worst) continue
      worst = harm
      chosen = corner
    }
    this.chooseRandom(random)
    if (this.harm() <= worst) this.chooseCorner(chosen)
  }

  private chooseCorner(corner: number): void {
    const { varying, unknowns } = this
    for (let k = 0; k < varying.length; k++) unknowns[varying[k]] = 2 * ((corner >> k) & 1) - 1
  }

  /** L at the next state; Infinity if the step is not allowed, or leaves the domain. */
  private harm(): number {
    const wasInside = this.isInside()
    const value = this.successor() ? this.L(this.next)[0] : Infinity
    return wasInside && !(value <= this.level) && !this.contains(this.next) ? Infinity : value
  }

  /** Writes the next state into `next`, and tells whether the step is allowed and ends in the box. */
  private successor(): boolean {
    const { plant, state, spare, next, measure } = this
    this.work += this.cost
    if (measure) {
      spare.set(state)
      spare.set(this.unknowns, state.length)
    }
    if (measure || !this.commanded) this.input.set(this.command(measure ? measure(spare) : state))
    this.commanded = true
    const outputs = this.model(this.point)
    for (let i = 0; i < next.length; i++) next[i] = wrapped(plant.states[i], outputs[i])
    return isInBox(plant.states, next) && !failedCondition(plant, outputs)
  }
}
