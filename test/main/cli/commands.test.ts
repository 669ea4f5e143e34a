import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test, vi } from 'vitest'
import { resolveSettings } from '../../../src/core/run/settings.ts'
import { flagOf } from '../../../src/main/cli/settings.ts'
import { VERSION } from '../../../src/main/paths.ts'
import { PATIENTLY, testApplication } from '../../support/application.ts'
import { build, commandOn, ENDLESS_RUN, QUICK_RUN } from '../../support/command.ts'
import { examplePath } from '../../support/plants.ts'
import { scratchFolders } from '../../support/scratch.ts'

const scratch = scratchFolders()
const folder = scratch()
const basin = commandOn(join(folder, 'h.sqlite'), { cwd: folder })
let first: Awaited<ReturnType<typeof basin>>

beforeAll(async () => {
  build('main')
  first = await basin(...QUICK_RUN, '--json')
})

test('run prints the result as one JSON value, and show prints the same', async () => {
  const { json, code, stderr } = first
  expect(code).toBe(0)
  expect(json).toMatchObject({
    ...{ id: 1, status: 'proved', state: 'finished', version: VERSION, neighbourhood: null },
    plant: { next: { x: '2*x + u' } },
    settings: { lyapunov: 'x^2', trajectories: 10 },
    lyapunov: { formula: expect.any(String), level: expect.any(Number) },
    seconds: { total: expect.any(Number) },
  })
  // The true domain is (−1, 1).
  expect(json.domain.volume).toBeGreaterThan(1.9)
  expect(json.domain.volume).toBeLessThan(2)
  expect(stderr).toContain('Proving')
  expect((await basin('show', 1, '--json')).json).toEqual(json)
})

test('rerun repeats a run, its flags change settings, and compare shows what changed', async () => {
  const same = (await basin('rerun', 1, '--json')).json
  expect([same.settings, same.domain]).toEqual([first.json.settings, first.json.domain])
  const changed = await basin('rerun', 1, '--degree', 2, '--no-grow', '--threads', 'auto')
  expect(changed.stdout).toMatch(/^Run 3 · Saturated unstable plant · proved\n\nProved: /)
  expect(changed.stdout).toMatch(/Q = \[.*L ≤ α = .*10 of 10 converged/s)
  const { differing, groups } = (await basin('compare', 1, 2, 3, '--json')).json
  expect(differing).toEqual(['lyapunov', 'degree', 'threads', 'grow'])
  expect(groups).toMatchObject([{ ids: [1, 2] }, { ids: [3] }])

  await basin('delete', 2, 3)
  expect((await basin('list', '--json')).json).toMatchObject([{ id: 1, status: 'proved' }])
  expect((await basin('restore', 3, '--json')).json).toEqual({ restored: [3] })
})

test('every setting has a flag', async () => {
  const { stdout } = await basin('run', '--help')
  for (const key of Object.keys(resolveSettings())) expect(stdout).toContain(`${flagOf(key)} `)
})

test('no domain exits with 3', async () => {
  const { code, json } = await basin(
    'run',
    examplePath('traps/no-authority'),
    '--lyapunov',
    'x^2',
    '--json',
  )
  expect([code, json.status]).toEqual([3, 'none'])
})

test.each([
  [['shwo'], /Did you mean show/],
  [['run', 'absent.toml'], /Cannot read absent.toml: there is no such file/],
  [['run', 'wrong.toml'], /line 4.*\[next\] x/],
  [[...QUICK_RUN, '--seed', 'one'], /--seed.*Expected a number/],
  [[...QUICK_RUN, '--time-limit', '-1'], /^--time-limit: /],
  [['show', '999'], /no run 999/],
  [['export', '1', '--as', 'rust', '--out', 'x'], /choices are c, python/],
])('%j exits with 2 and says why', async (args, message) => {
  writeFileSync(join(folder, 'wrong.toml'), '[states]\nx = [-1, 1]\n[next]\nx = "y/2"\n')
  const { code, json, stderr } = await basin(...args, '--json')
  expect(code).toBe(2)
  expect(json.error).toMatchObject({ kind: 'input', message: expect.stringMatching(message) })
  expect(stderr).toContain(json.error.message)
})

test("control characters in users' text never reach the terminal", async () => {
  const text = 'a\x1b[2J\x07\x9b\r\u202eb'
  await basin('annotate', 1, '--name', text, '--note', text, '--tags', text)
  const outputs = await Promise.all([
    basin('show', 1),
    basin('list'),
    basin('run', text),
    basin('show', 1, '--json'),
  ])
  for (const { stdout, stderr } of outputs) {
    expect(stdout + stderr).toContain('a\\u001b[2J')
    expect(stdout + stderr).not.toMatch(/(?!\n)[\p{Cc}\u202e]/u)
  }
  expect(outputs[3].json.name).toBe(text)
})

test('a certificate verifies with no history; a false one exits with 3, a damaged one with 2', async () => {
  await basin('export', 1, '--as', 'certificate', '--out', 'new/proof.json')
  const unused = join(folder, 'unused.sqlite')
  const verify = (file: string) => commandOn(unused, { cwd: folder })('verify', file, '--json')
  expect(await verify('new/proof.json')).toMatchObject({ code: 0, json: { holds: true } })
  expect(existsSync(unused)).toBe(false)

  const text = readFileSync(join(folder, 'new/proof.json'), 'utf8')
  writeFileSync(join(folder, 'false.json'), text.replace('2*x + u', '3*x + u'))
  writeFileSync(join(folder, 'cut.json'), text.slice(0, 100))
  expect(await verify('false.json')).toMatchObject({ code: 3, json: { holds: false } })
  expect((await verify('cut.json')).code).toBe(2)
})

test('a MATLAB function is named after its file', async () => {
  await basin('export', 1, '--as', 'matlab', '--out', 'valve_law.m')
  expect(readFileSync(join(folder, 'valve_law.m'), 'utf8')).toMatch(/^function .*valve_law\(/m)
})

test('an export goes into a folder under its own name', async () => {
  await basin('export', 1, '--as', 'c', '--out', 'firmware/')
  const { json } = await basin('export', 1, '--as', 'python', '--out', 'firmware', '--json')
  expect(json.path).toBe(join('firmware', 'basin_control.py'))
  expect(readFileSync(join(folder, json.path), 'utf8')).toContain('def basin_control')
  expect(existsSync(join(folder, 'firmware/basin_control.c'))).toBe(true)
})

test('an export never replaces a history, whether it is in use or not', async () => {
  const other = commandOn('other.sqlite', { cwd: folder })
  await other(...QUICK_RUN)
  for (const command of [basin, other]) {
    const { code, stderr } = await command('export', 1, '--as', 'c', '--out', 'other.sqlite')
    expect([code, stderr]).toEqual([2, expect.stringContaining('it is a history')])
  }
  expect((await other('list', '--json')).json).toHaveLength(1)
})

test.skipIf(process.platform === 'win32')(
  'Ctrl-C cancels and keeps the best, even when it arrives twice',
  async () => {
    const history = join(scratch(), 'h.sqlite')
    const { service } = testApplication(history)
    const running = commandOn(history)(...ENDLESS_RUN, '--json')
    await vi.waitFor(
      async () => expect((await service.getRun({ id: 1 })).candidates).not.toEqual([]),
      PATIENTLY,
    )
    running.child.kill('SIGINT')
    running.child.kill('SIGINT')
    expect((await running).json).toMatchObject({
      state: 'cancelled',
      statement: expect.any(String),
      bestCandidate: { volume: expect.any(Number) },
    })
  },
)
