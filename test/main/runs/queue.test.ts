import { readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { beforeAll, expect, test, vi } from 'vitest'
import { resolveSettings } from '../../../src/core/run/settings.ts'
import type { Stage } from '../../../src/core/run/result.ts'
import { startClock } from '../../../src/main/runs/clock.ts'
import { StudyThread } from '../../../src/main/runs/study-thread.ts'
import { Workspace } from '../../../src/main/runs/workspace.ts'
import {
  builtThread,
  ENDLESS,
  PATIENTLY,
  QUICK,
  testApplication,
} from '../../support/application.ts'
import { build } from '../../support/command.ts'
import { scratchFolders } from '../../support/scratch.ts'
import { HALVING, newRun } from '../../support/stored.ts'

const scratch = scratchFolders()
const newHistory = () => join(scratch(), 'h.sqlite')
beforeAll(() => build('main'))

const faultyThread = () =>
  new StudyThread(1, {
    entry: new URL('../../support/stand-in-study.js', import.meta.url),
    resourceLimits: { maxOldGenerationSizeMb: 24 },
  })
const faulty = (note: string) => ({ plant: { ...HALVING, note }, settings: {} })

async function firstCandidate({ service }: ReturnType<typeof testApplication>, id: number) {
  await vi.waitUntil(async () => (await service.getRun({ id })).candidates.length > 0, PATIENTLY)
}

test('a thread that crashes or runs out of memory fails its own run, and the queue goes on', async () => {
  const threads = [faultyThread, faultyThread, faultyThread, builtThread]
  const { finish } = testApplication(newHistory(), { startThread: () => threads.shift()!(1) })
  const runs = await finish(faulty('throw'), faulty('exit'), faulty('fill memory'), QUICK)
  expect(runs.map(({ state, failure }) => [state, failure])).toEqual([
    ['failed', 'Basin has a fault: nothing is a function'],
    ['failed', expect.stringContaining('stopped with code 9')],
    ['failed', expect.stringContaining('ran out of memory')],
    ['finished', null],
  ])
  expect(runs.slice(0, 3).map(({ candidates }) => candidates.length)).toEqual([1, 1, 1])
  expect(runs[3].status).toBe('proved')
})

test('one refused run keeps the whole sweep out of the queue', async () => {
  const { service } = testApplication(newHistory())
  const runs = [QUICK, { ...QUICK, settings: { lyapunov: '-x^2' } }]
  await expect(service.startRuns({ runs })).rejects.toThrow(/positive/)
  expect((await service.listRuns({})).total).toBe(0)
})

test('cancelling keeps the result so far, and a waiting run is cancelled without starting', async () => {
  const app = testApplication(newHistory())
  const [running, waiting] = await app.service.startRuns({ runs: [ENDLESS, QUICK] })
  await firstCandidate(app, running)
  await app.service.cancelRun({ id: waiting })
  await app.service.cancelRun({ id: running })
  await app.whenEnded(running)
  const run = await app.service.getRun({ id: running })
  expect(run.state).toBe('cancelled')
  expect(run.result).not.toBeNull()
  expect(run.candidates.length).toBeGreaterThan(0)
  expect(await app.service.getRun({ id: waiting })).toMatchObject({
    state: 'cancelled',
    result: null,
  })
  expect(app.events).toContainEqual({ type: 'runs-changed', ids: [running] })
  expect(app.events.some((event) => event.type === 'progress' && event.id === waiting)).toBe(false)
})

test('a study that ignores cancelling is ended by force, and keeps its candidates', async () => {
  const app = testApplication(newHistory(), { startThread: faultyThread })
  const [id] = await app.service.startRuns({ runs: [faulty('ignore cancelling')] })
  await firstCandidate(app, id)
  await app.service.cancelRun({ id })
  await app.whenEnded(id)
  expect(await app.service.getRun({ id })).toMatchObject({
    state: 'cancelled',
    candidates: [{ volume: 2 }],
  })
})

test('closing cancels the running study, leaves the rest interrupted, and leaves no lock behind', async () => {
  const history = newHistory()
  const app = testApplication(history)
  await app.service.startRuns({ runs: [ENDLESS, QUICK] })
  await app.close()
  expect(readdirSync(dirname(history))).toEqual(['h.sqlite'])
  const { rows } = await testApplication(history).service.listRuns({ sort: 'id' })
  expect(rows.map(({ state }) => state)).toEqual(['cancelled', 'interrupted'])
})

test('a result that a full disk refuses is held, and stored once there is room', async () => {
  const workspace = new Workspace(newHistory(), { emit() {}, startThread: builtThread })
  const { history, queue } = workspace
  const settings = resolveSettings({
    method: 'sampled',
    lyapunov: 'x^2',
    trajectories: 10,
    threads: 1,
  })
  const plant = { ...QUICK.plant, note: 'long enough to fill its pages '.repeat(1000) }
  const [id] = queue.add([{ ...newRun({ plant, settings }), estimatedSeconds: 1 }])
  history.database.sql('PRAGMA max_page_count = 1').get()
  await queue.whenEnded(id)
  expect(queue.unsaved.get(id)?.reason).toMatch(/the disk is full/)
  history.database.sql('PRAGMA max_page_count = 100000').get()
  await vi.waitUntil(() => queue.unsaved.size === 0, PATIENTLY)
  expect(history.getRun(id)).toMatchObject({ state: 'finished', status: 'sampled' })
  await workspace.close()
})

test("the time left follows the estimate until a stage's own pace says more", () => {
  let now = 100
  const clock = startClock(10, () => now)
  expect(clock({ stage: 'search', fraction: 0 })).toEqual({ elapsed: 0, remaining: 10 })
  now += 8
  expect(clock({ stage: 'search', fraction: 0.25 })).toEqual({ elapsed: 8, remaining: 24 + 32 / 4 })
})

test('the time left outlasts the estimate, and keeps the pace of a search across its proofs', () => {
  let now = 0
  const clock = startClock(1, () => now)
  const after = (seconds: number, stage: Stage, fraction: number) => {
    now += seconds
    return clock({ stage, fraction }).remaining
  }
  after(0, 'search', 0)
  after(50, 'search', 0.5)
  expect(after(0, 'proof', 0)).toBeGreaterThan(50)
  expect(after(5, 'search', 0.5)).toBeGreaterThan(50)
  expect(after(1, 'search', 0.51)).toBeGreaterThan(49)
  expect(after(49, 'growth', 0)).toBeGreaterThan(10)
  expect(after(20, 'growth', 0.2)).toBeGreaterThan(80)
  expect(after(80, 'simulation', 0)).toBeLessThan(5)
})
