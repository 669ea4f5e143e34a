import { beforeAll, expect, test } from 'vitest'
import type { Plant } from '../../../src/core/plant/plant.ts'
import type { Finding } from '../../../src/core/run/context.ts'
import { randomPlant } from '../../support/soundness.ts'
import { find, fromEdge } from './support.ts'

const PLANTS = 20
const studies: { seed: number; plant: Plant; finding: Finding }[] = []

beforeAll(async () => {
  for (let seed = 1; seed <= PLANTS; seed++) {
    const plant = randomPlant(seed)
    const finding = await find(plant, { seed, degree: seed % 2 ? 2 : 4, evaluations: 300 })
    studies.push({ seed, plant, finding })
  }
})

test('the random plants bring out both statuses and both kinds of law', () => {
  const kinds = studies.flatMap(({ finding }) => [finding.status, finding.law?.kind])
  expect(new Set(kinds)).toEqual(
    new Set(['proved', 'proved-to-neighbourhood', 'polynomial', 'piecewise']),
  )
})

test('the worst case from the edge of a proved domain stays in it and converges', () => {
  for (const { seed, plant, finding } of studies) {
    const { starts, failures } = fromEdge(plant, finding)
    expect(starts, `plant ${seed}`).toBeGreaterThanOrEqual(2)
    expect(failures, `plant ${seed}`).toEqual([])
  }
})

test('the same check fails on most plants once α is inflated by a fifth', () => {
  const caught = studies.filter(({ plant, finding }) => fromEdge(plant, finding, 1.2).failures[0])
  expect(caught.length).toBeGreaterThan(0.7 * PLANTS)
})
