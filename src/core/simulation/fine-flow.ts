/** The differential equation of a continuous plant, integrated finely. It is evidence, and bounds nothing. */
import { pointEvaluator, type PointEvaluator } from '../formula/evaluate.ts'
import { errorName, type Plant } from '../plant/plant.ts'
import { TRUE_FLOW } from './tuning.ts'

export class FineFlow {
  /** The operations spent so far. */
  work = 0
  private readonly plant: Plant
  private readonly tolerance: number
  private readonly model: PointEvaluator
  private readonly derivative: PointEvaluator
  private readonly errors: PointEvaluator
  /** For each state that moves, where the sign of its δ stands among the variables, or −1. */
  private readonly signs: number[]
  /** The variables at a stage of Runge–Kutta. Only the states that move are passed around. */
  private readonly stage: Float64Array

  /** The plant must have a `flow`. */
  constructor(plant: Plant, tolerance = TRUE_FLOW.tolerance) {
    const { states, inputs, unknowns, flow } = plant
    this.plant = plant
    this.tolerance = tolerance
    this.stage = new Float64Array(plant.tape.variables)
    this.model = pointEvaluator(plant.tape)
    this.derivative = pointEvaluator(flow!.derivative)
    this.errors = pointEvaluator(flow!.errors)
    this.signs = flow!.derivative.outputs.map((_, i) => {
      const k = unknowns.findIndex(({ name }) => name === errorName(states[i].name))
      return k < 0 ? -1 : states.length + inputs.length + k
    })
  }

  /** The outputs of F, with the flow and the user's δ in place of the plant's own step. */
  readonly evaluate: PointEvaluator = (point) => {
    const outputs = this.model(point)
    const errors = this.errors(point)
    this.stage.set(point)
    const start = this.signs.map((_, i) => point[i])
    const end = this.refined(start, this.plant.step!, this.rungeKutta(start, this.plant.step!), 0)
    this.signs.forEach((at, i) => (outputs[i] = end[i] + (at < 0 ? 0 : point[at] * errors[i])))
    return outputs
  }

  /** Halves the time until one step, `coarse`, agrees with two. */
  private refined(start: number[], time: number, coarse: number[], depth: number): number[] {
    const middle = this.rungeKutta(start, time / 2)
    const end = this.rungeKutta(middle, time / 2)
    const agrees = this.signs.every((_, i) => {
      const allowed =
        this.tolerance * Math.abs(end[i] - start[i]) + TRUE_FLOW.floor * this.plant.states[i].scale
      return Math.abs(end[i] - coarse[i]) <= allowed
    })
    if (agrees || depth >= TRUE_FLOW.mostHalvings) return end
    const reached = this.refined(start, time / 2, middle, depth + 1)
    if (!reached.every(Number.isFinite)) return reached
    return this.refined(reached, time / 2, this.rungeKutta(reached, time / 2), depth + 1)
  }

  private rungeKutta(start: number[], time: number): number[] {
    const { stage } = this
    const end = start.slice()
    for (let i = 0; i < start.length; i++) stage[i] = start[i]
    for (let k = 0; k < 4; k++) {
      const rates = this.derivative(stage)
      for (let i = 0; i < rates.length; i++) {
        end[i] += (time * rates[i]) / (k === 0 || k === 3 ? 6 : 3)
        stage[i] = start[i] + (time * rates[i]) / (k < 2 ? 2 : 1)
      }
    }
    this.work += 4 * this.plant.flow!.derivative.nodes.length + 50
    return end
  }
}
