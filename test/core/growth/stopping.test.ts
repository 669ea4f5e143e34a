import { expect, test } from 'vitest'
import { defaultBoxes } from '../../../src/core/growth/budget.ts'
import { StoppingRule } from '../../../src/core/growth/stopping.ts'
import { compilePlant } from '../../../src/core/plant/compile.ts'
import { plainContext } from '../../../src/core/run/context.ts'
import { resolveSettings } from '../../../src/core/run/settings.ts'
import { runStudy } from '../../../src/core/study.ts'
import { example } from '../../support/plants.ts'

/** The volume that is expected after these, in a box of 100. */
function expectedAfter(...volumes: number[]) {
  const plant = compilePlant({ states: { x: [-5, 5], y: [-5, 5] }, next: { x: 'x/2', y: 'y/2' } })
  const [start, ...depths] = volumes.map((volume, k) => ({
    boxes: 2 ** k,
    joined: 0,
    lingering: 0,
    volume,
  }))
  const rule = new StoppingRule(plant, resolveSettings(), start)
  for (const depth of depths) rule.gainsAreNegligible(depth)
  return rule.likelyVolume()
}

test('the volume that the ceiling is told to expect is below where a steady growth ends', () => {
  const volumes = [4, 5, 6, 7, 8].map((depth) => 50 - 32 * 2 ** (-depth / 2))
  expect(expectedAfter(...volumes)).toBeGreaterThan(48.2)
  expect(expectedAfter(...volumes)).toBeLessThan(49)
})

test('a gain through a passage is not expected to repeat, nor any volume beyond the box', () => {
  expect(expectedAfter(10, 11, 60)).toBeLessThan(61)
  expect(expectedAfter(10, 11, 99.9)).toBeLessThan(100)
})

test('a two-state growth that still gains at its usual budget goes on to its end', async () => {
  const plant = compilePlant({ ...example('pendulum-weak').file, inputs: { u: [-0.5, 0.5] } })
  const { result } = await runStudy(plant, resolveSettings({ trajectories: 20 }), plainContext)
  expect(result.growth.stop).toBe('converged')
  expect(result.growth.examined).toBeGreaterThan(defaultBoxes(plant))
  expect(result.domain.volume).toBeGreaterThan(0.98 * result.ceiling.volume)
})
