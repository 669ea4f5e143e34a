import { describe, expect, it } from 'vitest'
import { evaluate } from '../../../src/core/formula/evaluate.ts'
import { lyapunovTape } from '../../../src/core/lyapunov/compile.ts'
import { SquaresFamily } from '../../../src/core/lyapunov/family.ts'
import { typedLyapunov } from '../../../src/core/lyapunov/typed.ts'
import { lqr } from '../../../src/core/plant/linear.ts'
import { Random } from '../../../src/core/random.ts'
import { example } from '../../support/plants.ts'
import { refusal } from '../../support/problems.ts'

describe('a typed function', () => {
  const plant = example('van-der-pol')

  it.each([
    'x1^2 + x2^2',
    'abs(x1) + abs(x2)',
    'x1^8 + x2^2',
    '1 - cos(x1) + x2^2',
    '(x1 - 2*x2)^2 + 1e-6*x2^2',
    '1e-20*(x1^2 + x2^2)',
  ])('may be %s', (formula) =>
    expect(typedLyapunov(plant, formula)).toEqual({ formula, family: null }),
  )

  it.each([
    'x1^2',
    'x1^2 - x2^2',
    'x1^2 + x2^2 + 1',
    'x1^2 + x2^2 + x1^3',
    'x1^2 + x2^2 - 1e-2*x1',
    '(x1 - 0.37*x2)^2',
    'x1^2 + 2.001*x1*x2 + x2^2',
    'sqrt(x1) + x2^2',
  ])('may not be %s', (formula) => {
    expect(refusal(() => typedLyapunov(plant, formula)).message).toMatch(/not positive definite/)
  })

  it('may not use an input', () => {
    expect(refusal(() => typedLyapunov(example('paper'), 'x^2 + u^2')).message).toMatch(/input "u"/)
  })

  it('must vanish at an equilibrium away from zero', () => {
    expect(refusal(() => typedLyapunov(example('traps/logistic'), 'x^2')).message).toMatch(
      /\(x - 0.6\)\^2/,
    )
  })
})

describe('the family', () => {
  it("holds the paper's L*, from its Q", () => {
    const family = new SquaresFamily(example('paper').states, 4)
    const [b, c] = [2.3121 / 1.1286 / 2, 1.5327 / 1.1286]
    const Q = [
      [1, b],
      [0, Math.sqrt(c - b * b)],
    ]
    const vector = family.vectorOf({
      formula: '',
      family: { degree: 4, monomials: ['x', 'x^2'], Q },
    })
    const scaled = [...family.coefficients(vector)].map((value) => (value * 1.1286).toFixed(4))
    expect(scaled).toEqual(['1.1286', '2.3121', '1.5327'])
  })

  it.each(['traps/logistic', 'pendulum', 'cart-pole'])(
    'writes |QS|² as its formula on %s',
    (key) => {
      const plant = example(key)
      const family = new SquaresFamily(plant.states, key === 'cart-pole' ? 4 : 6, lqr(plant).P)
      const random = new Random(3)
      const vector = family.start().map((value) => value + random.normal())
      const {
        formula,
        family: { Q, monomials },
      } = family.describe(vector)
      const x = plant.states.map(({ low, high }) => random.between(low, high))
      const at = (text) => evaluate(lyapunovTape(plant, text), x)[0]
      const S = monomials.map(at)
      const squares = Q.reduce(
        (sum, row) => sum + row.reduce((dot, q, j) => dot + q * S[j], 0) ** 2,
        0,
      )
      expect(at(formula) / squares).toBeCloseTo(1, 8)
      expect(family.factor(family.vectorOf(family.describe(vector)))[1][1] / Q[1][1]).toBeCloseTo(
        1,
        8,
      )
    },
  )

  it('starts from the regulator and from a lower degree', () => {
    const plant = example('pendulum')
    const { P } = lqr(plant)
    const quadratic = new SquaresFamily(plant.states, 2, P)
    const [, cross] = quadratic.coefficients(quadratic.start())
    expect(cross).toBeCloseTo((2 * P[0][1]) / P[0][0], 10)
    const quartic = new SquaresFamily(plant.states, 4)
    expect(
      quartic.coefficients(quartic.vectorOf(quadratic.describe(quadratic.start())))[1],
    ).toBeCloseTo(cross, 10)
  })

  it('refuses a degree that is too large to search', () => {
    expect(refusal(() => new SquaresFamily(example('pvtol').states, 8)).message).toMatch(
      /Use degree 4/,
    )
  })
})
