/** What a claim about a plant takes in and what it leaves out, in the user's own terms. */
import { formatExact, formatRange } from '../text/format.ts'
import { sensorFormula } from './feedback.ts'
import type { Plant } from './plant.ts'

/** Each entry is a phrase that reads after "The proof covers" or "It does not cover". */
export interface Coverage {
  covers: string[]
  omits: string[]
}

export function coverageOf({ file, unknowns, inputs, step }: Plant): Coverage {
  const covers: string[] = []
  const omits: string[] = []
  const entries = (table: object | undefined): string[] =>
    Object.entries(table ?? {}).flatMap(([name, value]) => (Number(value) === 0 ? [] : name))
  const ranges = (among: object | undefined): string[] =>
    unknowns
      .filter(({ name }) => Object.hasOwn(among ?? {}, name))
      .map(({ name, low, high }) => `${name} in ${formatRange([low, high], 'inner')}`)
  const add = (items: string[], covered: string, omitted?: string | false): void => {
    if (items.length > 0) covers.push(covered.replace('…', () => items.join(', ')))
    else if (omitted) omits.push(omitted)
  }
  const errors = entries(file.error)
  const sensed = entries(file.sensors).map(
    (name) => `${name} ± ${sensorFormula(file.sensors![name]).trim()}`,
  )
  const late = entries(file.delay).map((name) => `${name} by ${file.delay![name]}`)

  add(ranges(file.parameters), 'every constant …', errors.length === 0 && 'wrong parameters')
  add(errors, 'every model error within δ in …')
  add(ranges(file.disturbances), 'every disturbance …', errors.length === 0 && 'disturbances')
  if (inputs.length > 0) {
    add(sensed, 'sensor errors of …', 'sensor errors')
    add(late, 'the delay, in steps, of …', 'delay')
    covers.push('the input limits')
  }
  add(Object.keys(file.avoid ?? {}), 'keeping clear of …')
  if (step !== null) {
    const integrator = file.time?.integrator ?? 'euler'
    if (integrator === 'exact') {
      covers.push(`the differential equation itself, sampled every ${formatExact(step)}`)
      omits.push('the state between samples')
    } else
      omits.push(
        `the error of the integrator (${integrator === 'rk4' ? 'Runge–Kutta 4' : 'Euler'})`,
      )
  }
  return { covers, omits }
}
