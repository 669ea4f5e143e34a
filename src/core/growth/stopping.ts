/** When growth stops short of its default budget, and what it then says of itself. */
import { boxVolume } from '../geometry/box-tree.ts'
import { boundsOf, type Plant } from '../plant/plant.ts'
import type { Settings } from '../run/settings.ts'
import { defaultBoxes } from './budget.ts'
import { BUDGET, STOPPING } from './tuning.ts'

/** Where growth stands. `lingering` counts the joined boxes that a state may stay in for a step. */
export interface Milestone {
  boxes: number
  joined: number
  lingering: number
  volume: number
}

export class StoppingRule {
  /** At the start, and after each depth. */
  private readonly history: Milestone[]
  /** The volume at which a last depth has little more to add. */
  private enough = Infinity
  private readonly states: number
  private readonly whole: number
  /** The default budget; Infinity if the user gave one, which is spent in full. */
  private readonly budget: number
  /** Whether a smooth law may take over, so that a table that is getting nowhere can be given up. */
  private readonly optional: boolean

  constructor(plant: Plant, settings: Settings, start: Milestone) {
    this.history = [start]
    this.states = plant.states.length
    this.whole = boxVolume(boundsOf(plant.states))
    this.budget = settings.growthBoxes === null ? defaultBoxes(plant) : Infinity
    this.optional =
      settings.controller === 'auto' &&
      (settings.growthSeconds ?? settings.growthMegabytes) === null
  }

  /** After a depth: whether the last few gained too little. If they would have after one more, that one is cut short. */
  gainsAreNegligible(reached: Milestone): boolean {
    const { history } = this
    history.push(reached)
    const next = this.nextDepth()
    const isLast = next !== null && this.isNegligible([...history, next])
    this.enough = isLast ? next.volume / (1 + STOPPING.forgoneShare) : Infinity
    return this.isNegligible(history) || reached.volume > this.enough
  }

  /** After a depth: whether a growth that is not short has about half of its work behind it. */
  isHalfway(mostBoxes: number): boolean {
    const { boxes } = this.history.at(-1)!
    const { worth, budget } = STOPPING.halfway
    return (
      boxes > STOPPING.fewestForecastBoxes &&
      (boxes > budget * mostBoxes || this.isNegligible(this.history, worth))
    )
  }

  /** Halfway: the volume that growth is likely to reach at least, as its gains fall in step with the cells' width. */
  likelyVolume(): number {
    const { volume } = this.history.at(-1)!
    const before = this.beforeLastTurn()
    const { share, steady } = STOPPING.toCome
    return volume + share * Math.min(volume - before.volume, steady * volume, this.whole - volume)
  }

  /** During a depth. */
  reasonToStop(reached: Milestone): 'converged' | 'stalled' | null {
    if (reached.volume > this.enough) return this.verdict()
    return this.isGettingNowhere(reached) ? 'stalled' : null
  }

  /** Whether boxes are multiplying and gain next to nothing, as when steps are very short. */
  private isGettingNowhere({ boxes, volume }: Milestone): boolean {
    const last = this.history.at(-1)!
    return (
      this.optional &&
      boxes > Math.max(STOPPING.flood * last.boxes, STOPPING.patience.going * this.budget) &&
      1 - last.volume / volume < STOPPING.floodWorth * (boxes - last.boxes)
    )
  }

  /** Why it stopped, once more boxes gain too little. */
  verdict(): 'converged' | 'stalled' {
    return this.hasGotGoing(this.history) && this.followsSteps() ? 'converged' : 'stalled'
  }

  /** A narrow passage shows no gain until the cells fit through it, so this waits for some boxes. */
  private isNegligible(history: Milestone[], worth = 1): boolean {
    const before = history.at(-1 - this.states)
    if (before === undefined) return false
    const { boxes, volume } = history.at(-1)!
    const { nearlyFull, going, waiting } = STOPPING.patience
    const patience = this.isNearlyFull() ? nearlyFull : this.hasGotGoing(history) ? going : waiting
    return (
      boxes > patience * this.budget &&
      1 - before.volume / volume < worth * BUDGET.worthOfABox * (boxes - before.boxes)
    )
  }

  /** What the depth that last halved the same axis did, scaled by the trend. Null where that is not worth knowing. */
  private nextDepth(): Milestone | null {
    const { history, states } = this
    const last = history.at(-1)!
    if (history.length < states + 2 || last.boxes < STOPPING.fewestForecastBoxes) return null
    if (!this.followsSteps()) return null
    const added = (key: 'boxes' | 'volume', ago: number): number =>
      history.at(-1 - ago)![key] - history.at(-2 - ago)![key]
    const next = (key: 'boxes' | 'volume', least: number, most: number): number => {
      const trend = added(key, 0) / added(key, states)
      return last[key] + added(key, states - 1) * Math.min(most, Math.max(least, trend))
    }
    return { ...last, boxes: next('boxes', 1, 2), volume: next('volume', 0.5, 1) }
  }

  /** Boxes wider than a step cannot follow a curved flow, so their small gains do not show that little is left. */
  private followsSteps(): boolean {
    const last = this.history.at(-1)!
    const before = this.beforeLastTurn()
    const lingering = last.lingering - before.lingering
    return (
      this.states === 1 ||
      this.isNearlyFull() ||
      lingering <= STOPPING.lingeringShare * (last.joined - before.joined)
    )
  }

  /** Where growth stood before the last halving of each axis. */
  private beforeLastTurn(): Milestone {
    return this.history.at(-1 - this.states) ?? this.history[0]
  }

  private hasGotGoing(history: Milestone[]): boolean {
    const { boxes, joined, volume } = history.at(-1)!
    return (
      volume > STOPPING.going.gain * history[0].volume || joined > STOPPING.going.joined * boxes
    )
  }

  private isNearlyFull(): boolean {
    return this.history.at(-1)!.volume > STOPPING.nearlyFull * this.whole
  }
}
