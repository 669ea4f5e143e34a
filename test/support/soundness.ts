/** Random plants, and a check of a claimed domain by simulation that shares no code with the proof. */
import type { Controller } from '../../src/core/control/controller.ts'
import { equilibriumOf, type Plant } from '../../src/core/plant/plant.ts'
import { Random } from '../../src/core/random.ts'
import { type Claim, ClosedLoop } from '../../src/core/simulation/loop.ts'
import { plantFrom } from './plants.ts'

/**
 * One or two states, with or without an input, nonlinear enough that the domain usually ends inside
 * the box. The equilibrium is off zero, and the error is absent, grows with the state, or is steady.
 */
export function randomPlant(seed: number) {
  const random = new Random(seed, 0x50)
  const number = (low: number, high: number) => random.between(low, high).toFixed(3)
  const pick = <T>(options: T[]) => options[random.index(options.length)]
  const signed = (low: number, high: number) => `(${pick(['', '-'])}${number(low, high)})`

  const names = ['x', 'y'].slice(0, 1 + random.index(2))
  const steered = random.index(4) > 0
  const rest = names.map(() => Number(number(-1, 1)))
  const d = names.map((name) => `d${name}`)
  const curved = () =>
    pick([
      `${pick(d)}^2`,
      `${pick(d)}^3`,
      `${pick(d)}*sin(${pick(d)})`,
      `${pick(d)}*abs(${pick(d)})`,
      `(exp(${pick(d)}) - 1)*tanh(${pick(d)})`,
    ])
  const next = names.map((_, i) => {
    const driven = steered && i === names.length - 1
    const terms = [`${driven ? number(0.9, 1.4) : number(0.3, 0.85)}*${d[i]}`]
    if (names.length > 1) terms.push(`${signed(0.02, 0.14)}*${d[1 - i]}`)
    terms.push(`${signed(0.2, 0.6)}*${curved()}`, `${number(0.05, 0.2)}*${d[i]}^3`)
    if (driven) terms.push(`${signed(0.5, 1)}*${pick(['u', 'sin(u)', `u*(1 + 0.3*${d[0]})`])}`)
    return `"${rest[i]} + ${terms.join(' + ')}"`
  })
  const error = pick([
    () => '0',
    () => `${number(0.005, 0.03)}*abs(${pick(d)})`,
    () => `${number(0.01, 0.1)}*${pick(steered ? [...d, 'u'] : d)}^2`,
    () => number(0.001, 0.004),
  ])
  const table = (title: string, value: (i: number) => string | number, keys = names) =>
    [`[${title}]`, ...keys.map((key, i) => `${key} = ${value(i)}`)].join('\n')
  return plantFrom(
    [
      table('states', () => `[${number(-5, -3.5)}, ${number(3.5, 5)}]`),
      steered ? `[inputs]\nu = [${number(-1, -0.4)}, ${number(0.4, 1)}]` : '',
      table('define', (i) => `"${names[i]} - (${rest[i]})"`, d),
      table('next', (i) => next[i]),
      table('error', () => `"${error()}"`),
      table('equilibrium', (i) => rest[i]),
    ].join('\n'),
  )
}

const RAYS = 96
const STRIDES = 40
const BISECTIONS = 30

/** The last state inside the domain at each place where a ray from the equilibrium crosses its edge. */
function edgeStates(plant: Plant, loop: ClosedLoop, random: Random) {
  const rest = equilibriumOf(plant.states)
  const edges: number[][] = []
  for (let ray = 0; ray < (rest.length === 1 ? 2 : RAYS); ray++) {
    const heading = rest.map(() => (rest.length === 1 ? 2 * ray - 1 : random.normal()))
    const longest = Math.max(...heading.map(Math.abs))
    const at = (t: number) =>
      plant.states.map(({ low, high }, i) => rest[i] + (t * (high - low) * heading[i]) / longest)
    for (let k = 0; k < STRIDES; k++) {
      let [inside, outside] = [k / STRIDES, (k + 1) / STRIDES]
      if (loop.contains(at(inside)) === loop.contains(at(outside))) continue
      if (loop.contains(at(outside))) [inside, outside] = [outside, inside]
      for (let step = 0; step < BISECTIONS; step++) {
        const middle = (inside + outside) / 2
        if (loop.contains(at(middle))) inside = middle
        else outside = middle
      }
      edges.push(at(inside))
    }
  }
  return edges
}

/** Simulates the worst case from the domain's edge. `failures` left the domain or did not converge. */
export function simulateFromEdge(plant: Plant, claim: Claim, controller: Controller, seed = 1) {
  const loop = new ClosedLoop(plant, claim, controller)
  const random = new Random(seed, 0x52)
  const starts = edgeStates(plant, loop, random)
  const failures = starts
    .map((start) => ({ start, ...loop.follow(start, 'worst-case', random) }))
    .filter(({ fate }) => fate !== 'converged')
  return { starts: starts.length, failures }
}
