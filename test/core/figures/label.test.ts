import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { typeset } from '../../../src/core/figures/draw/typeset.ts'
import {
  labelText,
  nameLabel,
  numberMath,
  parseLabel,
  plainLabel,
} from '../../../src/core/figures/label.ts'
import { axisTicks, paddedRange } from '../../../src/core/figures/ranges.ts'

const faces = (label: string) =>
  parseLabel(label).map(({ text, italic, script, accent }) =>
    [text, italic && 'italic', script, accent].filter(Boolean).join(':'),
  )

test('variables are italic; digits, capital Greek and words are upright', () => {
  expect(faces('Rate $\\Delta\\theta_{1}^2$')).toEqual([
    'Rate ',
    'Δ',
    'θ:italic',
    '1:sub',
    '2:super',
  ])
  expect(faces('$\\hat{f}\\pm\\delta$')).toEqual(['f:italic:hat', ' ± ', 'δ:italic'])
  expect(labelText('$x=-1-y$')).toBe('x = −1 − y')
})

test.each([
  ['x1', ['x:italic', '1:sub']],
  ['theta_dot', ['θ:italic:dot']],
  ['v_max', ['v:italic', 'max:sub']],
  ['omega_n', ['ω:italic', 'n:italic:sub']],
  ['level', ['level:italic']],
  ['tank_a_b', ['tank_a_b:italic']],
  ['constructor', ['constructor:italic']],
])('the name %s is set as an engineer would write it', (name, expected) => {
  expect(faces(nameLabel(name))).toEqual(expected)
})

const markup = fc.string({ unit: fc.constantFrom(...'$\\{}_^|ab %<'), maxLength: 30 })

test("a user's text stays that very text", () => {
  fc.assert(
    fc.property(markup, (text) => labelText(plainLabel(text)) === text),
    { seed: 1, numRuns: 500 },
  )
  expect(labelText(plainLabel('a\r\nb\0'))).toBe('a b ')
})

test('any label can be set, and is cut to the room that it has', () => {
  const type = { fontSize: 10, measure: (text: string) => text.length / 2 }
  fc.assert(
    fc.property(markup, (label) => typeset(label, type, 40).width <= 40),
    { seed: 2, numRuns: 500 },
  )
  expect(typeset('A long name', type, 30)).toMatchObject({
    pieces: [{ text: 'A lon' }, { text: '…' }],
    shortened: true,
  })
  expect(labelText(`$${'{'.repeat(100_000)}x$`)).toContain('x')
})

test('ticks are round, and tell close values apart', () => {
  const ticks = (range: [number, number], scale?: 'log' | 'whole') =>
    axisTicks({ label: '', range, scale }, 5).map(({ label }) => labelText(label))
  expect(ticks([-0.108, 0.108])).toEqual(['−0.10', '−0.05', '0', '0.05', '0.10'])
  expect(ticks([0, 1.6e-6]).slice(1)).toEqual(['0.5×10^−6', '1.0×10^−6', '1.5×10^−6'])
  expect(ticks([1000.001, 1000.003])).toEqual([
    '1000.0010',
    '1000.0015',
    '1000.0020',
    '1000.0025',
    '1000.0030',
  ])
  expect(ticks([0, 2.2], 'whole')).toEqual(['0', '1', '2'])
  expect(ticks([1, 2000], 'log')).toEqual(['10^0', '10^1', '10^2', '10^3'])
  expect(numberMath(-2.5e-7)).toBe('-2.5\\times10^{-7}')
  expect(paddedRange([NaN, 0, Infinity])).toEqual([-1, 1])
})
