/** How much growth and the ceiling may spend. No clock decides by default. */
import type { Plant } from '../plant/plant.ts'
import type { Settings } from '../run/settings.ts'
import { commandCount } from './commands.ts'
import { BUDGET } from './tuning.ts'

export interface Budget {
  boxes: number
  /** Without the reserve that a growth uses only while it still gains. */
  usualBoxes: number
  limitedBy: 'budget' | 'memory-limit'
  seconds: number
  bytes: number
}

/** So that a (cell, command) pair can be numbered in 31 bits. */
const MOST_BOXES = 2 ** 26

/** Roughly the operations spent on one box. */
export function workPerBox(plant: Plant): number {
  const errors = plant.unknowns.length > 0 ? BUDGET.uncertainWork : 1
  return (25 + plant.tape.nodes.length) * (6 + commandCount(plant)) * errors
}

/** A cell, its waiting lists, its command and its place in the table. */
const bytesPerBox = (plant: Plant): number =>
  80 + 16 * plant.states.length + 8 * plant.inputs.length + 4 * commandCount(plant)

export function defaultBoxes(plant: Plant): number {
  const n = Math.min(4, plant.states.length)
  const affordable = Math.round(BUDGET.defaultWork[n] / workPerBox(plant))
  return Math.max(BUDGET.fewestDefaultBoxes, Math.min(BUDGET.mostDefaultBoxes[n], affordable))
}

export function growthBudget(plant: Plant, settings: Settings): Budget {
  const usual = settings.growthBoxes ?? defaultBoxes(plant)
  const hasReserve = settings.growthBoxes === null && plant.states.length === 2
  const wanted = hasReserve ? BUDGET.withReserve * usual : usual
  const bytes = (settings.growthMegabytes ?? BUDGET.defaultMegabytes) * 2 ** 20
  const room = Math.min(MOST_BOXES, Math.floor(bytes / bytesPerBox(plant)))
  return {
    boxes: Math.min(wanted, room),
    usualBoxes: Math.min(usual, room),
    limitedBy: room < wanted ? 'memory-limit' : 'budget',
    seconds: settings.growthSeconds ?? Infinity,
    bytes,
  }
}

export type CeilingBudget = Omit<Budget, 'limitedBy' | 'usualBoxes'> & { work: number }

export function ceilingBudget(plant: Plant, settings: Settings): CeilingBudget {
  const { usualBoxes: boxes, seconds, bytes } = growthBudget(plant, settings)
  return {
    boxes: Math.ceil(BUDGET.ceilingShare * boxes),
    work: 2 * BUDGET.ceilingShare * boxes * workPerBox(plant),
    seconds: BUDGET.ceilingSeconds * seconds,
    // Its lists are longer than growth's, and have a limit of their own.
    bytes: Math.min(bytes / 2, 1000 * boxes + 2 ** 24),
  }
}

/** Whether a ceiling that took `boxes`, and is `gap` times the proved volume above it, will do. */
export const gapIsNegligible = (settings: Settings, gap: number, boxes: number): boolean =>
  gap <= (settings.growthBoxes === null ? 2.5 * BUDGET.worthOfABox * boxes : 0)

/** What growth and the ceiling take together on one core, if they spend their usual budgets. */
export function estimateGrowth(
  plant: Plant,
  settings: Settings,
): { seconds: number; megabytes: number } {
  const { usualBoxes: boxes, seconds } = growthBudget(plant, settings)
  return {
    seconds:
      (1 + BUDGET.ceilingShare) *
      Math.min(seconds, boxes * workPerBox(plant) * BUDGET.secondsPerWork),
    megabytes: (boxes * bytesPerBox(plant)) / 2 ** 20,
  }
}
