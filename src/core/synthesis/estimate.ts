import type { Plant } from '../plant/plant.ts'
import type { Settings } from '../run/settings.ts'
import { planProved } from './plan.ts'

/** Seconds for each operation at each sampled state, and for each operation on each box of a proof. */
const SAMPLE_SECONDS = 2e-10
const BOX_SECONDS = 3e-8
/** The share of its budget of boxes that a proof usually needs. */
const USUAL_BOXES = 0.05
const FREE_INPUT_COST = 3
/** What growth and the ceiling usually take in one and in two states. */
const GROWTH_SECONDS = [0.2, 3]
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
  const growth = settings.grow
    ? Math.min(GROWTH_SECONDS[n - 1] ?? 10, settings.growthSeconds ?? Infinity)
    : 0
  return {
    seconds: Math.min(seconds, settings.timeLimit ?? Infinity) + growth,
    megabytes: BASE_MEGABYTES + 15 * n,
  }
}
