import { expect, it } from 'vitest'
import { formatBound, formatNumber } from '../../../src/core/text/format.ts'

it('formats numbers for reading', () => {
  expect([3.14159, 1500, -0, 1.5e-7, 2e9].map((value) => formatNumber(value))).toEqual([
    '3.142',
    '1500',
    '0',
    '1.5e-7',
    '2e9',
  ])
})

it('never rounds a bound past the truth', () => {
  expect([3.99999, 9.99999, -1.00001, 4].map((value) => formatBound(value, 'down'))).toEqual([
    '3.999',
    '9.999',
    '-1.001',
    '4',
  ])
  expect([29.6001, 9.99999, -1.99999].map((value) => formatBound(value, 'up'))).toEqual([
    '29.61',
    '10',
    '-1.999',
  ])
})
