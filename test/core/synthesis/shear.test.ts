import { expect, test } from 'vitest'
import { evaluate } from '../../../src/core/formula/evaluate.ts'
import { lyapunovTape } from '../../../src/core/lyapunov/compile.ts'
import { monomials } from '../../../src/core/lyapunov/family.ts'
import { Random } from '../../../src/core/random.ts'
import { boxFrame, frameOf } from '../../../src/core/geometry/ellipsoid.ts'
import { shearedFormula } from '../../../src/core/synthesis/shear.ts'
import { plantFrom } from '../../support/plants.ts'

const plant = plantFrom(`
  states = { x = [-1, 3], y = [-1, 1], z = [-1, 1] }
  next = { x = "1", y = "0", z = "0" }
  equilibrium = { x = 1 }`)
const random = new Random(1)
const terms = monomials(3, 2, 4).map((powers) => ({ powers, coefficient: random.normal() }))

test('a sheared formula is the same polynomial', () => {
  const frame = frameOf([
    [1, 0.9, -0.4],
    [0.9, 1, -0.2],
    [-0.4, -0.2, 1],
  ])!
  const formula = shearedFormula(plant.states, frame, terms)!
  expect(formula).toContain('+ 0.9*y - 0.4*z)^4')
  const tape = lyapunovTape(plant, formula)
  for (let k = 0; k < 20; k++) {
    const d = [random.normal(), random.normal(), random.normal()]
    const value = terms.reduce(
      (sum, { powers, coefficient }) =>
        sum + powers.reduce((p, e, i) => p * d[i] ** e, coefficient),
      0,
    )
    expect(evaluate(tape, [1 + d[0], d[1], d[2]])[0]).toBeCloseTo(value, 9)
  }
})

test('an upright level set keeps its expanded formula', () => {
  expect(shearedFormula(plant.states, boxFrame(plant.states), terms)).toBeNull()
})
