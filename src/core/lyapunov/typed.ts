import { InputError } from '../errors.ts'
import { pointEvaluator } from '../formula/evaluate.ts'
import { roundingErrors } from '../formula/rounding.ts'
import { probePoints } from '../geometry/probes.ts'
import { equilibriumOf, type Plant } from '../plant/plant.ts'
import { formatNumber, formatPoint } from '../text/format.ts'
import { lyapunovTape } from './compile.ts'
import { deviationFormula } from './deviation.ts'
import type { LyapunovFunction } from './function.ts'

const DESCENTS = 8
const DESCENT_SWEEPS = 400

/**
 * The user's own L. It is refused unless it is 0 at the equilibrium and positive at every state of
 * the box that was probed. That catches mistakes; only a proof shows that L is positive definite.
 */
export function typedLyapunov(plant: Plant, formula: string): LyapunovFunction {
  const { states } = plant
  const tape = lyapunovTape(plant, formula)
  const evaluator = pointEvaluator(tape)
  const L = (x: number[]): number => evaluator(x)[0]
  const refuse = (x: number[], rule: string, shown = L(x)): never => {
    const value = Number.isFinite(shown) ? formatNumber(shown) : 'undefined'
    throw new InputError({
      path: ['lyapunov'],
      message: `L is not positive definite: it is ${value} at ${formatPoint(states, x)}.`,
      fix: `It must be ${rule}, as ${states.map((state) => `${deviationFormula(state)}^2`).join(' + ')} is.`,
    })
  }
  const rest = equilibriumOf(states)
  if (!(Math.abs(L(rest)) <= 4 * roundingErrors(tape, rest)[0]))
    refuse(rest, '0 at the equilibrium')

  const rule = 'positive at every other state of the box'
  const radius = (x: number[]): number =>
    Math.hypot(...states.map((s, i) => (x[i] - rest[i]) / s.scale))
  const probes = [...probePoints(states, Math.min(1000, 1e6 / tape.nodes.length))]
  for (const x of probes) if (!(L(x) > 0 && L(x) < Infinity) && radius(x) > 0.05) refuse(x, rule)
  for (const x of probes) if (!(L(x) >= -roundingErrors(tape, x)[0])) refuse(x, rule)

  // A valley where L touches or dips below zero, as in (x − 2y)², slips between probes: walk into it.
  const far = (x: number[]): boolean => radius(x) > 0.05
  const depth = (x: number[]): number => (far(x) ? L(x) / radius(x) ** 2 : Infinity)
  const starts = probes.filter(far).sort((a, b) => depth(a) - depth(b))
  for (const start of starts.slice(0, Math.min(DESCENTS, 1e4 / tape.nodes.length))) {
    const x = descend(plant, depth, start)
    const beside = states.map(({ scale }, i) => L(x.with(i, x[i] + 1e-7 * scale)))
    if (!(L(x) > 1e-3 * Math.max(...beside))) refuse(x, rule, Math.min(0, L(x)))
  }
  return { formula: formula.trim(), family: null }
}

/** Compass search for a local minimum inside the box. */
function descend({ states }: Plant, height: (x: number[]) => number, start: number[]): number[] {
  let [best, least] = [start, height(start)]
  for (let sweep = 0, step = 0.1; sweep < DESCENT_SWEEPS && step > 1e-12 && least > 0; sweep++) {
    const before = least
    states.forEach(({ low, high, scale }, i) => {
      for (const sign of [1, -1]) {
        const x = best.with(i, Math.max(low, Math.min(high, best[i] + sign * step * scale)))
        const value = height(x)
        if (value < least) [best, least] = [x, value]
      }
    })
    if (least > 0.99 * before) step /= 2
  }
  return best
}
