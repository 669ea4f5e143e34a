import { estimateGrowth } from '../growth/budget.ts'
import type { Plant } from '../plant/plant.ts'
import type { Settings } from '../run/settings.ts'
import { planProved } from './plan.ts'

/** Seconds for each operation at each sampled state, and for each operation on each box of a proof. */
const SAMPLE_SECONDS = 3e-10
const BOX_SECONDS = 3e-8
/** The share of its budget of boxes that a proof usually needs. */
const USUAL_BOXES = 0.01
/** Likewise for growth, which also has two cores. */
const USUAL_GROWTH = 0.4
const FREE_INPUT_COST = 3
const BASE_MEGABYTES = 150

/** A rough forecast for a proved study, good to a factor of a few. Refuses a degree that cannot be searched. */
export function estimateProved(
  plant: Plant,
  settings: Settings,
): { seconds: number; megabytes: number } {
  const { stages, coarse, boxes } = planProved(plant, settings)
  const n = plant.states.length
  const samples = (coarse.even + coarse.aimed) * (coarse.innerShells + coarse.outerShells)
  let seconds = 0
  for (const { degree, freeInputs, evaluations } of stages) {
    const operations = plant.tape.nodes.length + 2 * (n + 1) ** 2 * ((degree ?? 2) / 2) ** 2
    seconds +=
      evaluations * samples * operations * SAMPLE_SECONDS * (freeInputs ? FREE_INPUT_COST : 1)
    seconds += USUAL_BOXES * boxes * operations * n * BOX_SECONDS
  }
  const growth = settings.grow ? estimateGrowth(plant, settings) : { seconds: 0, megabytes: 0 }
  return {
    seconds: Math.min(seconds, settings.timeLimit ?? Infinity) + USUAL_GROWTH * growth.seconds,
    megabytes: BASE_MEGABYTES + 15 * n + growth.megabytes,
  }
}
