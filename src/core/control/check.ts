/** A law against the NDD: does its own command lower L, at fresh states all over a level set? */
import { equilibriumOf, type Plant } from '../plant/plant.ts'
import type { Random } from '../random.ts'
import { CAPACITY, type DecreaseTest } from '../sampled/decrease.ts'
import type { Law } from './controller.ts'
import { lawEvaluator } from './evaluate.ts'
import type { LevelSetStates } from './spread.ts'

export interface Verdict {
  state: number[]
  command: number[]
  /** L at the state. */
  value: number
  ratio: number
}

export interface Checker {
  plant: Plant
  decrease: DecreaseTest
  spread: LevelSetStates
  random: Random
}

/** Climbs towards the worst ratio find failures far narrower than the gaps between samples. */
const CLIMBS = 24
const CLIMB_STEPS = 48
const CLIMB_TRIES = 3
const FIRST_STRIDE = 0.05
const STRIDE_RATIO = 0.6

/** The states that fail, lowest L first, among about `count` samples and the climbs from the worst of them. */
export function checkLaw(
  { plant, decrease, spread, random }: Checker,
  law: Law,
  level: number,
  count: number,
): { checked: number; failures: Verdict[] } {
  const n = plant.states.length
  const rest = equilibriumOf(plant.states)
  const commandAt = lawEvaluator(plant, law)
  const { points, ratios, values } = decrease
  const failures: Verdict[] = []
  let checked = 0

  /** The ratio at each state; −∞ outside the level set, and ∞ where it is undefined. */
  const judge = (states: number[][]): Float64Array => {
    const judged = new Float64Array(states.length)
    for (let first = 0; first < states.length; first += CAPACITY) {
      const size = Math.min(CAPACITY, states.length - first)
      for (let k = 0; k < size; k++) {
        const [x, u] = [states[first + k], commandAt(states[first + k])]
        for (let i = 0; i < points.length; i++) points[i][k] = i < n ? x[i] : u[i - n]
      }
      decrease.run(size)
      for (let k = 0; k < size; k++) {
        const state = states[first + k]
        const counts = values[k] <= level && spread.admits(state)
        const ratio = !counts ? -Infinity : Number.isNaN(ratios[k]) ? Infinity : ratios[k]
        judged[first + k] = ratio
        if (counts) checked++
        if (ratio >= 1)
          failures.push({
            state,
            command: points.slice(n).map((column) => column[k]),
            value: values[k],
            ratio,
          })
      }
    }
    return judged
  }

  const states = spread.scatter(level, count, random)
  const judged = judge(states)
  if (failures.length === 0) {
    // The worst state of each share of the samples, so that not all climbs start on one hill.
    const share = Math.ceil(states.length / CLIMBS)
    const byValue = Array.from(decrease.heights.at(states), (value, k) => ({ value, k })).sort(
      (a, b) => a.value - b.value,
    )
    const climbers = Array.from({ length: Math.ceil(states.length / share) }, (_, part) => {
      const { k } = byValue
        .slice(part * share, (part + 1) * share)
        .reduce((a, b) => (judged[b.k] > judged[a.k] ? b : a))
      return { state: states[k], ratio: judged[k] }
    })
    for (let step = 0; step < CLIMB_STEPS && failures.length === 0; step++) {
      const stride = FIRST_STRIDE * STRIDE_RATIO ** step
      const tried = climbers.flatMap(({ state }) => {
        const radius = Math.hypot(
          ...plant.states.map(({ scale }, i) => (state[i] - rest[i]) / scale),
        )
        return Array.from({ length: CLIMB_TRIES }, () =>
          plant.states.map(({ scale }, i) => state[i] + stride * radius * scale * random.normal()),
        )
      })
      judge(tried).forEach((ratio, k) => {
        const climber = climbers[Math.floor(k / CLIMB_TRIES)]
        if (ratio > climber.ratio) Object.assign(climber, { state: tried[k], ratio })
      })
    }
  }
  return { checked, failures: failures.sort((a, b) => a.value - b.value) }
}
