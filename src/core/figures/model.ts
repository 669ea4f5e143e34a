/** A picture of the plant itself. */
import { pointEvaluator } from '../formula/evaluate.ts'
import { equilibriumOf, type Plant } from '../plant/plant.ts'
import { reversed } from './draw/paths.ts'
import type { Figure, Layer, Panel } from './figure.ts'
import { curve, variableAxis } from './kinds/scene.ts'
import { nameMath } from './label.ts'
import { paddedRange } from './ranges.ts'

const SAMPLES = 300

/**
 * Each state's f̂ ± δ as one variable runs through its range and the others are at rest. `along`
 * indexes the states, then the inputs; without it, each state runs for itself.
 */
export function modelFigure(plant: Plant, along?: number): Figure {
  const variables = [...plant.states, ...plant.inputs]
  const model = pointEvaluator(plant.tape)
  const n = plant.states.length
  const notes = new Set<string>()
  const panels = plant.states.map(({ name, equilibrium }, i): Panel => {
    const varied = along ?? i
    const x = variableAxis(variables[varied])
    const point = equilibriumOf(variables)
    const graph = (share: number): number[][] =>
      curve(x.range, SAMPLES, (value) => {
        const next = model(point.with(varied, value))
        const shifted = next[i] + share * next[n + i]
        if (!Number.isFinite(shifted))
          notes.add(`The next ${name} is undefined on part of this range.`)
        return Math.abs(shifted) < 1e200 ? shifted : NaN
      })
    const [lower, nominal, upper] = [-1, 0, 1].map(graph)
    const rings = lower
      .slice(0, upper.length)
      .map((path, piece) => [...path, ...reversed(upper[piece])])
    const diagonal = [x.range[0], x.range[0], x.range[1], x.range[1]]
    const layers: (Layer | false)[] = [
      plant.uncertain[i] && {
        type: 'region',
        rings,
        colour: 'grown',
        name: '$\\hat{f} \\pm \\delta$',
      },
      varied === i && {
        type: 'lines',
        paths: [diagonal],
        colour: 'muted',
        dash: 'dashed',
        weight: 0.6,
        name: 'No change',
      },
      { type: 'lines', paths: nominal, colour: 'level-set', name: '$\\hat{f}$' },
      {
        type: 'markers',
        points: [point[varied], equilibrium],
        shape: 'dot',
        colour: 'ink',
        name: 'Equilibrium',
      },
    ]
    const range = paddedRange([equilibrium, ...rings.flat().filter((_, at) => at & 1)])
    return {
      x,
      y: { label: `Next $${nameMath(name)}$`, range },
      layers: layers.filter((layer) => layer !== false),
    }
  })
  return {
    description: 'The next state and its error bound, with the other variables at rest',
    panels,
    columns: 2,
    aspect: 0.62,
    notes: [...notes],
  }
}
