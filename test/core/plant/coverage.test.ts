import { expect, test } from 'vitest'
import { coverageOf } from '../../../src/core/plant/coverage.ts'
import { plantFrom } from '../../support/plants.ts'

test.each(['0.01', '"± 0.01"', '"+/-0.01"'])(
  'a sensor error of %s is stated with one ±',
  (typed) => {
    const plant = plantFrom(`states = { x = [-1, 1] }
inputs = { u = [-1, 1] }
next = { x = "x + u" }
sensors = { x = ${typed} }`)
    expect(coverageOf(plant).covers).toContain('sensor errors of x ± 0.01')
  },
)

test('sensors are not said to be covered where no controller reads them', () => {
  const plant = plantFrom(`states = { x = [-1, 1] }
next = { x = "x/2" }
sensors = { x = 0.01 }`)
  expect(coverageOf(plant)).toEqual({ covers: [], omits: ['wrong parameters', 'disturbances'] })
})
