import { describe, expect, it } from 'vitest'
import { controlFunction, lawEvaluator } from '../../../src/core/control/evaluate.ts'
import { plantFrom } from '../../support/plants.ts'

const plant = plantFrom(`
[states]
x = [0, 4]
y = [-2, 2]
[inputs]
u = [-5, 5]
[next]
x = "u"
y = "y/2"
[equilibrium]
x = 1
u = 1`)
const bounds = [
  [0, 4],
  [-2, 2],
]
const smooth = {
  kind: 'polynomial',
  powers: [
    [1, 0],
    [1, 2],
  ],
  coefficients: [[2, -1]],
}
const command = (law, x) => lawEvaluator(plant, law)(x)[0]

describe('laws', () => {
  it('are in deviations from the equilibrium, and keep the input limits', () => {
    expect(command(smooth, [2, 0.5])).toBe(1 + 2 - 0.25)
    expect(command(smooth, [4, 0])).toBe(5)
  })

  it('use the upper piece on a cut', () => {
    const law = {
      kind: 'piecewise',
      smooth,
      tree: { bounds, nodes: [-1, 0, 1] },
      pieces: [[[-3, 0.5, 1]]],
    }
    expect(command(law, [1.5, 0])).toBe(2)
    expect(command(law, [2, 1])).toBe(1 - 3 + 0.5 + 1)
  })

  it('pin a Gaussian process at the equilibrium', () => {
    const law = {
      kind: 'gaussian',
      gain: [[0, 1]],
      centres: [[1, 0]],
      lengths: [[1, 1]],
      weights: [[2]],
    }
    expect(command(law, [1, 0])).toBe(1)
    expect(command(law, [2, 0])).toBeCloseTo(1 + 2 * (1 - Math.exp(-0.5)), 14)
  })

  it('interpolate x·y exactly, and hold beyond the knots', () => {
    const law = {
      kind: 'interpolated',
      knots: [
        [0, 1, 3],
        [-1, 1],
      ],
      values: [[0, -1, -3, 0, 1, 3]],
    }
    expect(command(law, [2.5, 0.5])).toBe(1.25)
    expect(command(law, [4, 2])).toBe(3)
  })
})

it('a controller uses its law in the level set, then its table, and nothing elsewhere', () => {
  const table = {
    tree: { bounds, nodes: [-2, 0, 1] },
    inputs: [[-4]],
    entryInput: [0],
    entrySteps: [3],
  }
  const control = controlFunction(
    plant,
    { formula: '(x - 1)^2 + y^2', level: 1 },
    { law: smooth, table },
  )
  const at = (x) => {
    const u = new Float64Array(1)
    return control(x, u) ? u[0] : null
  }
  expect(
    [
      [1, 0.5],
      [3, 1],
      [3, -1],
      [3, 2.1],
      [NaN, 0],
    ].map(at),
  ).toEqual([1, -4, null, null, null])
})
