/** Proved lower bounds on L over boxes of states. */
import { pointEvaluator, type PointEvaluator } from '../formula/evaluate.ts'
import type { Tape } from '../formula/graph.ts'
import type { Plant } from '../plant/plant.ts'
import { chooseAxis, halves } from './boxes.ts'
import { Judge } from './judge.ts'
import type { Box } from './taylor/evaluate.ts'

export interface Least {
  /** L ≥ level on all the boxes; −∞ where L may be undefined. */
  level: number
  /** The lowest point that was found. */
  state: number[]
}

export interface LeastOptions {
  /** The search ends once this level is proved. */
  enough?: number
  /** Or once the bound is within this share of a value that L takes. */
  tolerance?: number
  /** Or once a state below `enough` is found, if this is set. */
  decide?: boolean
  boxes: number
}

export class Landscape {
  readonly judge: Judge
  readonly scales: number[]
  private readonly at: PointEvaluator

  constructor({ states }: Plant, lyapunov: Tape) {
    this.judge = new Judge(lyapunov, states.length)
    this.scales = states.map(({ scale }) => scale)
    this.at = pointEvaluator(lyapunov)
  }

  /** L in floating point. */
  height(state: ArrayLike<number>): number {
    return this.at(state)[0]
  }

  /** Branch and bound, a generation of boxes at a time. */
  least(
    boxes: Box[],
    { enough = Infinity, tolerance = 0, decide = false, boxes: budget }: LeastOptions,
  ): Least {
    const { judge } = this
    const stop = judge.boxes + budget
    let state: number[] = []
    let lowest = Infinity
    let level = Infinity
    while (boxes.length > 0) {
      const measured = boxes.map((box) => {
        const floor = judge.floor(box, 0)
        const suspect = judge.suspect(box)
        const height = this.height(suspect)
        const ranked = Number.isNaN(height) ? -Infinity : height
        if (ranked <= lowest) [lowest, state] = [ranked, suspect]
        return { box, floor, axis: chooseAxis(box, this.scales, judge.axisScores) }
      })
      const wanted = Math.min(enough, lowest * (1 - tolerance))
      const over =
        judge.boxes + 2 * boxes.length > stop || (decide && lowest < enough) || !(lowest > 0)
      boxes = []
      for (const { box, floor, axis } of measured) {
        if (floor >= wanted || axis < 0 || over) level = Math.min(level, floor)
        else boxes.push(...halves(box, axis))
      }
    }
    return { level, state }
  }
}
