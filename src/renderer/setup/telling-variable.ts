import { pointEvaluator } from '../../core/formula/evaluate.ts'
import { equilibriumOf, type Plant } from '../../core/plant/plant.ts'

const POINTS = 16

/**
 * The index, among states and then inputs, of the variable against which f̂ and δ are least straight:
 * the view that shows most of a model. The first state, if all are straight.
 */
export function tellingVariable({ states, inputs, tape }: Plant): number {
  if (states.length === 1) return 0
  const variables = [...states, ...inputs]
  const model = pointEvaluator(tape)
  const rest = equilibriumOf(variables)
  const bends = variables.map(({ low, high }, j) => {
    const values = Array.from({ length: POINTS + 1 }, (_, k) => [
      ...model(rest.with(j, low + ((high - low) * k) / POINTS)),
    ])
    const curvatures = values
      .slice(2)
      .flatMap((after, k) =>
        after.map(
          (value, i) =>
            Math.abs(value - 2 * values[k + 1][i] + values[k][i]) / states[i % states.length].scale,
        ),
      )
    return curvatures
      .filter((bend) => bend > 1e-9 && bend < Infinity)
      .reduce((sum, bend) => sum + bend, 0)
  })
  return bends.indexOf(Math.max(...bends))
}
