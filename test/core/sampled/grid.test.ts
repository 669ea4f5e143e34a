import { describe, expect, it } from 'vitest'
import { InputError } from '../../../src/core/errors.ts'
import { Random } from '../../../src/core/random.ts'
import { resolveSettings } from '../../../src/core/run/settings.ts'
import { planGrid } from '../../../src/core/sampled/grid.ts'
import { latinHypercube } from '../../../src/core/sampled/patterns.ts'
import { example, plantFrom } from '../../support/plants.ts'

const plan = (key: string, given = {}) => planGrid(example(key), resolveSettings(given))

function refusal(work: () => unknown) {
  try {
    work()
  } catch (error) {
    if (error instanceof InputError) return error.problems[0]
    throw error
  }
  throw new Error('Nothing was refused.')
}

describe('planGrid', () => {
  it("gives any plant of one state and one input the paper's grid", () => {
    for (const key of ['paper', 'traps/steady-noise']) {
      expect(plan(key)).toMatchObject({ cells: [400, 400], samplesPerCell: 32, successors: 500 })
    }
    expect(plan('paper', { cellSize: [0.01], samples: 5e6, successors: 500 })).toEqual(
      plan('paper'),
    )
  })

  it('takes a cell size for each variable, and never makes a cell larger than asked', () => {
    expect(plan('paper', { cellSize: [0.3, 0.5] }).cells).toEqual([14, 8])
  })

  it.each([[0.001], [1e-300], [3]])('refuses cells of %d, naming a size that fits', (size) => {
    const { path, message, fix } = refusal(() => plan('path-tracking', { cellSize: [size] }))
    expect(path).toEqual(['cellSize'])
    if (size === 0.001) expect(message).toContain('6000 × 6000 × 1680 = 6.048e10 cells')
    const cellSize = /of ([\d.,e-]+) /.exec(fix!)![1].split(',').map(Number)
    expect(plan('path-tracking', { cellSize }).cells).toEqual(plan('path-tracking').cells)
  })

  it('refuses the wrong number of sizes, and samples that would leave cells empty', () => {
    expect(refusal(() => plan('paper', { cellSize: [1, 1, 1] })).message).toContain('found 3')
    expect(refusal(() => plan('paper', { samples: 1000 })).fix).toContain('from 160000')
    expect(refusal(() => plan('paper', { samples: 1e12 })).message).toContain('too many')
  })

  it('sends a plant with too many states to the proved method', () => {
    const names = [...'abcdf']
    const table = (value: (name: string) => string) =>
      names.map((name) => `${name} = ${value(name)}`).join('\n')
    const plant = plantFrom(
      `[states]\n${table(() => '[-1, 1]')}\n[next]\n${table((name) => `"${name}/2"`)}`,
    )
    expect(refusal(() => planGrid(plant, resolveSettings())).fix).toContain('proved')
  })
})

it('puts one point of a Latin hypercube in each slab of each axis', () => {
  for (const axis of latinHypercube(3, 7, new Random(1))) {
    expect([...axis].map((share) => Math.floor(7 * share)).sort()).toEqual([0, 1, 2, 3, 4, 5, 6])
  }
})
