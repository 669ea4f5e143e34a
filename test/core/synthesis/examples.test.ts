import { describe, expect, test } from 'vitest'
import { example } from '../../support/plants.ts'
import { find, fromEdge, holds } from './support.ts'

describe('the proved level set', () => {
  // The upper figures estimate the largest domain of any controller, from a backward sweep.
  test.each([
    ['paper', { degree: 4 }, 3.33, 4],
    // With this seed, the worst error at some states lies inside the error box.
    ['paper', { degree: 4, seed: 5 }, 3.33, 4],
    ['paper', {}, 3.33, 4],
    ['pendulum', {}, 350, 576],
    ['pendulum-weak', { degree: 2 }, 50, 568],
    ['pendulum-uncertain', { degree: 2 }, 11, 19.2],
    ['path-tracking', { degree: 2 }, 17, 29.3],
    ['van-der-pol', { degree: 6 }, 8, 12.3],
  ])('of %s with %o has a volume from %d to %d', async (name, settings, least, most) => {
    const plant = example(name)
    const finding = await find(plant, settings)
    expect(finding.status).toBe('proved')
    expect(finding.levelSet.volume).toBeGreaterThanOrEqual(least)
    expect(finding.levelSet.volume).toBeLessThanOrEqual(most)
    if ('degree' in settings) expect(finding.lyapunov!.family!.degree).toBe(settings.degree)
    expect(fromEdge(plant, finding).failures).toEqual([])
  })

  test("of x² on the paper's plant ends just short of the exact limit", async () => {
    const { status, lyapunov } = await find(example('paper'), { lyapunov: 'x^2' })
    expect(status).toBe('proved')
    expect(lyapunov!.formula).toBe('x^2')
    expect(Math.sqrt(lyapunov!.level)).toBeGreaterThanOrEqual(0.107)
    expect(Math.sqrt(lyapunov!.level)).toBeLessThanOrEqual(0.108078)
  })

  test('of a plant with a marginal linearisation leads to a small neighbourhood', async () => {
    const { status, levelSet, neighbourhood, notices } = await find(example('cubic-input'))
    expect(status).toBe('proved-to-neighbourhood')
    expect(levelSet.volume).toBeGreaterThan(6.9)
    expect(neighbourhood!.bounds[0][1]).toBeLessThan(0.02)
    expect(notices.join()).toContain('linearisation')
  })
})

describe('traps', () => {
  const circle = Array.from({ length: 360 }, (_, k) => [Math.cos(k), Math.sin(k)])
  test.each([
    ['saturated', 'proved', 1.9, [[-1], [1]]],
    ['growing-error', 'proved', 0.95, [[-0.5], [0.5]]],
    ['disc', 'proved', 2.9, circle],
    ['logistic', 'proved', 0.75, [[0], [1]]],
    ['hidden-fixed-point', 'proved', 0.95, [[0.5]]],
    ['draining-tank', 'proved', 1.9, [[-1 - 1e-12], [-1.5], [-2]]],
    ['unstable-core', 'proved-to-neighbourhood', 1.9, []],
    ['steady-noise', 'proved-to-neighbourhood', 3.7, [[-1.980001], [1.980001], [2]]],
  ])('%s is %s with a volume of at least %d', async (name, status, least, excluded) => {
    const plant = example(`traps/${name}`)
    const finding = await find(plant)
    expect(finding.status).toBe(status)
    expect(finding.levelSet.volume).toBeGreaterThanOrEqual(least)
    expect(excluded.filter((state) => holds(plant, finding, state))).toEqual([])
  })

  test.each([
    ['unstable-core', 0.0004, 0.005],
    ['steady-noise', 0.01, 0.02],
  ])('the neighbourhood of %s holds ±%d and is within ±%d', async (name, least, most) => {
    const { neighbourhood } = await find(example(`traps/${name}`), { degree: 2 })
    for (const end of neighbourhood!.bounds[0].map(Math.abs)) {
      expect(end).toBeGreaterThanOrEqual(least)
      expect(end).toBeLessThanOrEqual(most)
    }
  })

  test('no-authority has no domain, and the reason is given', async () => {
    const finding = await find(example('traps/no-authority'))
    expect(finding).toMatchObject({ status: 'none', law: null, lyapunov: null })
    expect(finding.obstacle).toContain('no input acts on')
    expect(finding.advice.join()).toContain('inputs enter the equations')
  })
})
