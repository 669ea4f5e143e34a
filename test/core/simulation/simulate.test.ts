import { describe, expect, it } from 'vitest'
import { Random } from '../../../src/core/random.ts'
import { plainContext } from '../../../src/core/run/context.ts'
import { resolveSettings } from '../../../src/core/run/settings.ts'
import { ClosedLoop } from '../../../src/core/simulation/loop.ts'
import { simulate } from '../../../src/core/simulation/simulate.ts'
import { createPool } from '../../../src/main/workers/pool.ts'
import { example, plantFrom } from '../../support/plants.ts'

const noLaw = { law: { kind: 'polynomial', powers: [], coefficients: [] }, table: null }
function interval(halfWidth) {
  const region = { volume: 2 * halfWidth, volumeError: 0, bounds: [[-halfWidth, halfWidth]] }
  const lyapunov = { formula: 'x^2', family: null, level: halfWidth ** 2 }
  return {
    lyapunov,
    levelSet: region,
    domain: region,
    neighbourhood: null,
    sampled: null,
    growth: null,
  }
}
const run = (plant, halfWidth, context = plainContext) =>
  simulate(plant, interval(halfWidth), noLaw, resolveSettings(), context)

describe('simulation', () => {
  it('counts the ten halvings that shrink a state a thousandfold', async () => {
    const { uniform } = await run(plantFrom('[states]\nx = [-1, 1]\n[next]\nx = "x/2"'), 1)
    expect(uniform).toMatchObject({
      trajectories: 1000,
      converged: 1000,
      escaped: 0,
      worstSteps: 10,
    })
  })

  it('loses, in the worst case, just the starts beyond the true domain', async () => {
    const plant = example('traps/growing-error')
    expect((await run(plant, 0.49)).worstCase.converged).toBe(1000)
    const { uniform, worstCase } = await run(plant, 1)
    expect(Math.abs(worstCase.escaped - 500)).toBeLessThan(50)
    expect(uniform.escaped).toBeLessThan(worstCase.escaped / 4)
  })

  it('does not call a state converged that settles elsewhere', async () => {
    const { uniform } = await run(example('traps/unstable-core'), 0.1)
    expect(uniform.converged).toBeLessThan(10)
    expect(uniform.escaped).toBe(0)
  })

  it('records errors within the bound that explain each step', () => {
    const loop = new ClosedLoop(example('traps/growing-error'), interval(0.4), noLaw)
    const { states, errors } = loop.trace([0.4], 'uniform', new Random(1), 5)
    expect(errors).toHaveLength(5)
    errors.forEach(([error], k) => {
      expect(Math.abs(error)).toBeLessThanOrEqual(states[k][0] ** 2)
      expect(states[k + 1][0]).toBe(states[k][0] / 2 + error)
    })
  })

  it('gives the same on a pool of threads', async () => {
    const plant = example('traps/growing-error')
    const pool = createPool(3)
    try {
      expect(await run(plant, 0.8, { ...plainContext, pool })).toEqual(await run(plant, 0.8))
    } finally {
      await pool.close()
    }
  })
})
