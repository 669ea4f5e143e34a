import { globSync, readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { evaluate } from '../../../src/core/formula/evaluate.ts'
import { LIMITS } from '../../../src/core/limits.ts'
import { lyapunovTape } from '../../../src/core/lyapunov/compile.ts'
import { compilePlant } from '../../../src/core/plant/compile.ts'
import { findEquilibrium } from '../../../src/core/plant/equilibrium.ts'
import { keepErrorStep, STEP_WARNING } from '../../../src/core/plant/error-step.ts'
import { loadPlant, readPlantFile, writePlantFile } from '../../../src/core/plant/file.ts'
import { equilibriumOf, wrapped } from '../../../src/core/plant/plant.ts'
import { additiveForm } from '../../../src/core/plant/unknowns.ts'
import { enclose, intervalEvaluator } from '../../../src/core/proof/arithmetic/interval/evaluate.ts'
import { resolveSettings } from '../../../src/core/run/settings.ts'
import { statementOf } from '../../../src/core/run/statement.ts'
import { planGrid } from '../../../src/core/sampled/grid.ts'
import { scopeNotices } from '../../../src/core/sampled/scope.ts'
import { example } from '../../support/plants.ts'
import { refusal } from '../../support/problems.ts'

const text = (next, more = '') =>
  `[states]\nx = [-1, 1]\n[inputs]\nu = [-2, 2]\n[next]\nx = "${next}"\n${more}`
const plantOf = (next, more) => loadPlant(text(next, more))
const angle = (omega, range = '["-pi", "pi"]', more = '') => `wrap = ["a"]
[states]\na = ${range}\nw = [-2, 2]\n[inputs]\nu = [-1, 1]
[derivative]\na = "w"\nw = "${omega}"\n[time]\nstep = 0.1\nintegrator = "rk4"\n${more}`
const problemsOf = (source) => refusal(() => loadPlant(source)).problems

describe('ranges', () => {
  it.each([
    ['[0.9, 1.1]', 0.9, 1.1],
    ['"1 ± 10%"', 0.9, 1.1],
    ['"-2 +- 10 %"', -2.2, -1.8],
    ['"1 +- 0.1"', 0.9, 1.1],
    ['"2*b +/- b/2"', 4.5, 7.5],
    ['["sqrt(b)", "b"]', Math.sqrt(3), 3],
  ])('%s is covered from end to end', (range, low, high) => {
    const plant = plantOf('p*x', `[parameters]\nb = 3\np = ${range}`)
    expect(plant.unknowns).toEqual([
      { name: 'p', low: expect.closeTo(low, 14), high: expect.closeTo(high, 14), varies: false },
    ])
    const [[from, to]] = enclose(intervalEvaluator(plant.tape), [
      [1, 1],
      [0, 0],
      [-1, 1],
    ])
    expect([from < low, to > high]).toEqual([true, true])
    expect(to - from).toBeCloseTo(high - low, 12)
  })

  it.each(['[2, 2]', '["4/2", 2]', '"2 ± 0%"', '"3 + -1"', '"b +- 1"'])('%s is a number', (p) => {
    const plant = plantOf('p*x', `[parameters]\nb = 3\np = ${p}`)
    expect(plant.unknowns).toEqual([])
    expect(evaluate(plant.tape, [0.5, 0])).toEqual([1])
  })

  it('stay tied through other parameters, and are their middle in limits, starts and L', () => {
    const plant = loadPlant(`[parameters]\nunused = [0, 1]\nm = [1, 3]\nk = "2*m"
[states]\nx = ["-k", "k"]\n[next]\nx = "(k - m)*x"\n[initial]\nx = ["-m", "m"]`)
    expect(plant.unknowns.map(({ name }) => name)).toEqual(['m'])
    expect([-1, 1].map((w) => evaluate(plant.tape, [1, w])[0])).toEqual([1, 3])
    expect([plant.states[0].high, plant.initial]).toEqual([4, [[-2, 2]]])
    expect(evaluate(lyapunovTape(plant, 'k*x^2'), [1])).toEqual([4])
    expect(plant.notices.join()).toContain('unused has no effect')
  })

  it('give a disturbance with a signed factor a radius that is not negative', () => {
    const { tape } = additiveForm(plantOf('0.5*x + d*x', '[disturbances]\nd = [-1, 1]'))
    expect(evaluate(tape, [-0.5, 0])).toEqual([-0.25, 0.5])
  })
})

describe('the loop', () => {
  it('passes a delayed command along, in states that reach past its limits', () => {
    const plant = plantOf(
      'x + u',
      '[delay]\nu = 2\n[error]\nx = "abs(u)/4"\n[controller]\nu = "-x - u_prev1"',
    )
    expect(plant.states.map(({ name }) => name)).toEqual(['x', 'u_prev1', 'u_prev2'])
    expect(evaluate(plant.tape, [0.5, 1, 2, -1, 1])).toEqual([3, -1, 1, 0.5])
    expect(evaluate(plant.controller, [0.5, 1, 2])).toEqual([-1.5])
    expect(plant.states[1].high).toBeGreaterThan(2)
    expect(plant.states[1].high).toBeLessThan(2.01)
  })

  it('leaves room around a delayed input that rests on its limit', () => {
    const plant = plantOf('x/2 + u - 2', '[delay]\nu = 1\n[equilibrium]\nu = "auto"')
    expect(plant.states[1]).toMatchObject({ equilibrium: 2, high: 2.25 })
  })

  it('puts sensor errors between the state and the law only', () => {
    const plant = plantOf(
      'x + u + d',
      '[disturbances]\nd = [0, 0.5]\n[sensors]\nx = 0.25\n[equilibrium]\nu = -0.25',
    )
    expect(evaluate(plant.measurement, [0.5, 1, -1])).toEqual([0.25])
    expect(evaluate(plant.tape, [0.5, 0, 1, -1])).toEqual([1])
  })

  it('reads an avoided set as a margin', () => {
    const plant = plantOf('x/2', '[avoid]\n"the gap" = "x > 0.25 and x < 0.5 or x <= -0.75"')
    const allowed = (x) => evaluate(plant.tape, [x, 0])[1] > 0
    expect([-0.8, 0, 0.3, 0.5, 0.6].map(allowed)).toEqual([false, true, false, false, true])
  })

  it('knows dt, unless the name is taken', () => {
    const slope = (parameters) =>
      loadPlant(
        `[parameters]\n${parameters}\n[states]\nx = [-1, 1]\n[derivative]\nx = "-k*x"\n[time]\nstep = "h"`,
      )
    expect(evaluate(slope('h = 0.5\nk = "dt"').tape, [1])).toEqual([0.75])
    expect(evaluate(slope('h = 0.5\ndt = 2\nk = "dt"').tape, [1])).toEqual([0])
  })
})

describe('angles', () => {
  it.each([
    ['u - sin(a)', '["-pi", "pi"]'],
    ['u - sin(a*pi/180)*cos(3*a/180*pi)', '[-180, 180]'],
    ['u - sin(a)*cos(a) - tan(a)^3', '["-pi/2", "pi/2"]'],
    ['u - abs(sin(a/2)) + if(cos(a + w) > 0, w, -w)', '["-pi", "pi"]'],
    ['u - asinh(sin(a/2))*atanh(cos(a/2)/2)', '["-pi", "pi"]'],
    ['u - sin(2*pi*a/0.3)', '[-0.1, 0.2]'],
  ])('may enter as %s on %s', (omega, range) => {
    const { tape, states } = loadPlant(angle(omega, range))
    const turn = states[0].high - states[0].low
    const [here, there] = [0.03, 0.03 + turn].map((a) => evaluate(tape, [a, 0.2, 0.1]))
    expect(there).toEqual([expect.closeTo(here[0] + turn, 10), expect.closeTo(here[1], 10)])
  })

  it.each([
    ['u - a'],
    ['u - sin(a/2)'],
    ['u - sin(a*w)'],
    ['u - sin(1.0000000000000000001*a)'],
    ['u - sin(a) + if(abs(a - 3) < 1e-9, 1, 0)'],
    ['u - sin(a)', '[-3.141592653589793, 3.141592653589793]'],
    ['u - sin(p*a)', undefined, '[parameters]\np = [0.5, 1.5]'],
    ['u', undefined, '[controller]\nu = "-a"'],
    ['u', undefined, '[error]\nw = "abs(a)"'],
    ['u', undefined, '[avoid]\nwall = "a > 3"'],
  ])('are refused in %s %s %s', (...parts) => {
    expect(problemsOf(angle(...parts))[0].message).toContain('not shown to repeat')
  })

  it('are centred on an equilibrium at the seam, with their starts', () => {
    const plant = loadPlant(angle('u - sin(a)', '[0, "2*pi"]', '[initial]\na = [6, 6.5]'))
    expect(plant.states[0]).toMatchObject({ low: -Math.PI, high: Math.PI, wraps: true })
    expect(plant.initial[0]).toEqual([6, 6.5].map((a) => expect.closeTo(a - 2 * Math.PI, 10)))
    expect(plant.notices.join()).toContain('joined ends')
  })

  it('are reduced into a half-open range, also as a sensor reads them', () => {
    const { states, measurement } = loadPlant(angle('u', '[-180, 180]', '[sensors]\na = 2'))
    const reduced = [180, -180, 190, -910, 1e-300].map((a) => wrapped(states[0], a))
    expect(reduced).toEqual([-180, -180, -170, 170, 1e-300])
    expect([179, -179, 0].map((a) => evaluate(measurement, [a, 0, Math.sign(a)])[0])).toEqual([
      -179, 179, 0,
    ])
  })
})

describe('equilibria', () => {
  it('are solved for with the typed values kept', () => {
    const { states, inputs, file } = example('typed/maglev-set-point')
    const current = (z) => z * Math.sqrt((0.068 * 9.81) / 3.2654e-5)
    const at = (z) => [z, 0, expect.closeTo(current(z), 12), expect.closeTo(11 * current(z), 11)]
    expect(equilibriumOf([...states, ...inputs])).toEqual(at(0.009))
    expect(Object.values(findEquilibrium({ ...file, equilibrium: { z: 0.0139 } }))).toEqual(
      at(0.0139),
    )
    const weak = { ...file, inputs: { V: [0, 15] }, equilibrium: { z: 0.0139 } }
    expect(() => findEquilibrium(weak)).toThrow('with z = 0.0139')
  })

  it("are solved for under the user's law", () => {
    const { file } = example('loops/cruise-pi')
    const { states, inputs } = compilePlant({
      ...file,
      controller: { F: '600*(25 - v) + 60*z' },
      equilibrium: { v: 25, z: 'auto', F: 'auto' },
    })
    expect(equilibriumOf([...states, ...inputs])).toEqual(
      [25, 250 / 60, 250].map((v) => expect.closeTo(v, 9)),
    )
  })
})

describe('a new step', () => {
  const file = (bound, more) => ({
    states: { x: [-1, 1] },
    derivative: { x: '-x' },
    time: { step: 0.1 },
    error: { x: bound },
    ...more,
  })
  const at = (before, step) => keepErrorStep(before, { ...before, time: { ...before.time, step } })
  const warns = (plant) => compilePlant(plant).notices.some((one) => one.startsWith(STEP_WARNING))

  it('is warned of until δ follows it or it is put back', () => {
    const changed = at(file('0.01*abs(x)'), 0.2)
    expect([changed, at(changed, 0.4), at(changed, 0.1)].map(warns)).toEqual([true, true, false])
    expect(warns(keepErrorStep(changed, { ...changed, error: { x: '0.02*abs(x)' } }))).toBe(false)
    expect(warns(at(file('dt*abs(x)'), 0.2))).toBe(false)
  })

  it('keeps the logs of a fitted bound', () => {
    const measurements = { logs: ['a.csv'], sha256: ['00'], rows: 9 }
    const changed = at(file('0.01*abs(x)', { measurements }), 0.2)
    expect(changed.measurements).toEqual({ ...measurements, step: 0.1 })
    const result = { status: 'proved', domain: { volume: 1, volumeError: 0 } }
    expect(statementOf(compilePlant(changed), result, null)).toMatch(/^WARNING.*Proved.*a\.csv/)
  })
})

describe('mistakes', () => {
  const many = Array.from({ length: LIMITS.unknowns + 1 }, (_, k) => `p${k}`)
  it.each([
    [text('p*x', '[parameters]\np = [2, 1]'), 8, 'reversed'],
    [text('p*x', '[parameters]\np = "1 ± -1"'), 8, 'negative'],
    [text('p*x', '[parameters]\np = "2*(1 ± 0.1)"'), 8, 'how far'],
    [text('(1 ± 0.1)*x'), 6, '[parameters]'],
    [
      text(`x*${many.join('*')}`, `[parameters]\n${many.map((p) => `${p} = [0, 1]`).join('\n')}`),
      24,
      'limit is 16',
    ],
    [text('x + d', '[disturbances]\nd = "0.1"'), 8, 'Expected a range'],
    [text('x + u', '[controller]\nv = "-x"'), 7, 'no law for the input "u"'],
    [
      text('p*x + u', '[controller]\nu = "k"\n[parameters]\np = [1, 2]\n[define]\nk = "-p*x"'),
      8,
      '"p", which is unknown',
    ],
    [text('x + u', '[controller]\nu = "u - x"\n[delay]\nu = 1'), 8, 'the input "u"'],
    [text('x + u', '[controller]\nu = "0.5 - x"'), 8, 'left out of [equilibrium]'],
    [text('x + u - 1'), undefined, '"auto" there for u'],
    [text('x + u', '[delay]\nu = 1.5'), 8, 'whole number of steps'],
    [text('x + u', '[delay]\nu = 12'), 8, 'makes 13'],
    [text('x + u', '[delay]\nx = 1'), 8, 'not an input'],
    [text('x + u(t - 2)'), 6, '[delay]'],
    [text('x + u[k-1]'), 6, '[delay]'],
    [text('x + dt*u'), 6, 'under [time]'],
    [text('x + u').replace('[-2, 2]', '[-inf, inf]'), 4, 'needs limits'],
    [text('x + u').replace('[-2, 2]', '["-inf", "inf"]'), 4, 'needs limits'],
    [text('x + u', '[sensors]\nx = -1'), 8, '0 or more'],
    [text('x + u', '[initial]\nx = [0, 2]'), 8, 'outside the box'],
    [text('x + u', '[avoid]\nin = "x < 0.5"'), 8, 'contains the equilibrium'],
    [text('x + u', '[avoid]\nin = "u > 1"'), 8, 'set of states'],
    [text('x + u', '[units]\ny = "m"'), 8, 'not a name'],
    [text('x + u', 'wrap = ["x"]'), 7, 'top of the file'],
    [`wrap = ["y"]\n${text('x + u')}`, 1, 'not a state'],
  ])('case %#', (source, line, words) => {
    const found = problemsOf(source).find(({ message, fix }) => `${message} ${fix}`.includes(words))
    expect(found, JSON.stringify(problemsOf(source))).toBeDefined()
    expect(found.line).toBe(line)
  })

  it('are not hidden by a bad name', () => {
    const source = '[states]\n2x = [-1, 1]\ny = [1, -1]\n[next]\n2x = "0"\ny = "z"'
    expect(problemsOf(source).map(({ line }) => line)).toEqual([2, 3, 6])
  })

  it.each([
    [{ seed: 1.5 }, 'seed: This must be a whole number, but is 1.5.'],
    [{ threads: 0 }, 'threads: This must be at least 1, but is 0.'],
    [{ degree: 3 }, 'degree: This must be one of 2, 4, 6, 8, but is 3.'],
  ])('in settings are sentences', (given, sentence) => {
    expect(() => resolveSettings(given)).toThrow(sentence)
  })
})

it('the sampled method names what it cannot take', () => {
  const plan = (plant) => () => planGrid(plant, resolveSettings({ method: 'sampled' }))
  expect(plan(plantOf('x + u + d', '[disturbances]\nd = [-0.1, 0.1]'))).not.toThrow()
  expect(plan(example('loops/traps/range-saturated'))).toThrow('(a)')
  expect(plan(example('loops/traps/sensor-error'))).toThrow(/sensor error of x.*given controller/)
  expect(plan(example('typed/obstacle'))).toThrow('avoid')
  expect(scopeNotices(example('typed/swing-up')).join()).toContain('does not wrap theta')
})

it('every example is written back as it was read', () => {
  for (const path of globSync('resources/examples/**/*.toml')) {
    const file = readPlantFile(readFileSync(path))
    expect(readPlantFile(writePlantFile(file))).toEqual(file)
  }
})

it("the manual's plants compile", () => {
  const blocks = [...readFileSync('docs/loops.md', 'utf8').matchAll(/```toml\n(name = .*?)```/gs)]
  expect(blocks.map(([, source]) => loadPlant(source).controller.outputs.length)).toEqual([1, 1])
})
