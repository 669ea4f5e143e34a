import { evaluate } from '../../../src/core/formula/evaluate.ts'
import { lyapunovTape } from '../../../src/core/lyapunov/compile.ts'
import type { Plant } from '../../../src/core/plant/plant.ts'
import { type Finding, plainContext } from '../../../src/core/run/context.ts'
import { resolveSettings } from '../../../src/core/run/settings.ts'
import { findProved } from '../../../src/core/synthesis/method.ts'
import { simulateFromEdge } from '../../support/soundness.ts'

export const find = (plant: Plant, settings: object = {}, context: object = {}) =>
  findProved(plant, resolveSettings({ grow: false, ...settings }), { ...plainContext, ...context })

export const holds = (plant: Plant, { lyapunov }: Finding, state: number[]) =>
  evaluate(lyapunovTape(plant, lyapunov!.formula), state)[0] <= lyapunov!.level

/** Simulates from the edge of the level set, with its level multiplied by `inflation`. */
export function fromEdge(plant: Plant, finding: Finding, inflation = 1) {
  const lyapunov = { ...finding.lyapunov!, level: inflation * finding.lyapunov!.level }
  const claim = { ...finding, lyapunov, domain: finding.levelSet, growth: null }
  return simulateFromEdge(plant, claim, { law: finding.law!, table: null })
}
