import { join } from 'node:path'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { History } from '../../../src/main/history/history.ts'
import {
  addCandidate,
  addRun,
  followChanges,
  markInterrupted,
} from '../../../src/main/history/lifecycle.ts'
import { listProjects, listRuns } from '../../../src/main/history/lists.ts'
import { defaultHistory } from '../../../src/main/history/location.ts'
import { becomeOwner } from '../../../src/main/history/owner.ts'
import { scratchFolders } from '../../support/scratch.ts'
import { candidate, HALVING, newRun, outcomeOf, storeRun } from '../../support/stored.ts'

const scratch = scratchFolders()
let history: History
let database: History['database']

beforeEach(
  () => void (database = (history = new History(join(scratch(), 'new/h.sqlite'))).database),
)
afterEach(() => {
  database.close()
  vi.useRealTimers()
})

const ids = (query = {}) => listRuns(database, query).rows.map(({ id }) => id)

test('a study comes back as it was stored', () => {
  const outcome = outcomeOf('sampled', 0.1 + 0.2)
  outcome.detail.ceiling = { bounds: [[-1, 1]], nodes: [-1, 0, 1] }
  const id = storeRun(database, {}, outcome)
  expect(history.getStudy(id)).toEqual({
    ...outcome,
    plant: HALVING,
    settings: newRun().settings,
    version: '0.0.0',
  })
  expect(database.sql('PRAGMA journal_mode').pluck().get()).toBe('wal')
})

test('a search needs every word, ignores case in any script, and takes SQL as text', () => {
  const a = storeRun(database, { name: 'Überschwinger 100%', tags: ['Θ-sweep'] })
  const b = storeRun(database, { note: `it's "done"; DROP TABLE runs; --` })
  expect(ids({ search: 'überSCHWINGER θ-sweep' })).toEqual([a])
  expect(ids({ search: '%' })).toEqual([a])
  expect(ids({ search: `it's "done"; drop` })).toEqual([b])
  expect(ids({ search: 'done sweep' })).toEqual([])
  history.annotate(b, { tags: ['sweep'] })
  expect(ids({ search: 'done sweep' })).toEqual([b])
})

test('lists sort, filter and page, with runs that have no volume last', () => {
  const [a, b] = [2, 1].map((volume) => storeRun(database, {}, outcomeOf('proved', volume)))
  const queued = addRun(database, newRun({ project: 'Other' }), 'someone')
  expect(ids()).toEqual([queued, b, a])
  expect(ids({ sort: 'volume' })).toEqual([b, a, queued])
  expect(ids({ sort: 'volume', descending: true })).toEqual([a, b, queued])
  expect(ids({ states: ['queued'] })).toEqual([queued])
  expect(ids({ project: 'Halving' })).toEqual([b, a])
  expect(listRuns(database, { offset: 1, limit: 1 })).toMatchObject({ rows: [{ id: b }], total: 3 })
})

test("a project's best is a proved domain, even beside a larger sampled one", () => {
  storeRun(database, {}, outcomeOf('proved', 1))
  storeRun(database, {}, outcomeOf('proved-to-neighbourhood', 2))
  const lastRun = storeRun(database, {}, outcomeOf('sampled', 3))
  expect(listProjects(database)).toMatchObject([
    {
      name: 'Halving',
      runs: 3,
      lastRun,
      bestVolume: 2,
      bestVolumeError: 0,
      bestStatus: 'proved-to-neighbourhood',
    },
  ])
})

test('deleting is all or nothing, and can be undone', () => {
  const id = storeRun(database)
  expect(() => history.delete([id, 99])).toThrow('There is no run 99')
  expect(ids()).toEqual([id])
  history.delete([id])
  expect(ids()).toEqual([])
  expect(() => history.getRun(id)).toThrow('was deleted')
  history.restore([id])
  expect(history.getRun(id).candidates).toEqual([candidate(1)])
})

test('a deleted run is erased after 30 days, and its id is not used again', () => {
  const [first, last] = [storeRun(database), storeRun(database)]
  history.delete([last])
  vi.setSystemTime(Date.now() + 31 * 86_400_000)
  history.delete([first])
  expect(() => history.restore([last])).toThrow('There is no run')
  expect(database.sql('SELECT count(*) FROM candidates').pluck().get()).toBe(1)
  expect(storeRun(database)).toBe(last + 1)
})

test('a run is interrupted once its owner has let go, and not before', () => {
  const owner = becomeOwner(database.path)
  const id = addRun(database, newRun(), owner.key)
  addCandidate(database, id, JSON.stringify(candidate(7)))
  markInterrupted(database)
  expect(history.getRun(id).state).toBe('queued')
  owner.release()
  markInterrupted(database)
  expect(history.getRun(id)).toMatchObject({ state: 'interrupted', candidates: [candidate(7)] })
})

test("another connection's changes are each reported once", () => {
  const old = storeRun(database)
  const changes = followChanges(database)
  const other = new History(database.path)
  const added = storeRun(other.database)
  expect(changes()).toEqual([added])
  other.annotate(old, { name: 'renamed' })
  other.database.close()
  expect([changes(), changes()]).toEqual([[old], []])
})

test("the default history lies in Electron's user-data folder", () => {
  expect(defaultHistory('linux', {}, '/home/a')).toBe('/home/a/.config/Basin/history.sqlite')
  expect(defaultHistory('linux', { XDG_CONFIG_HOME: '/x' }, '/home/a')).toBe(
    '/x/Basin/history.sqlite',
  )
  expect(defaultHistory('darwin', {}, '/Users/a')).toBe(
    '/Users/a/Library/Application Support/Basin/history.sqlite',
  )
  expect(defaultHistory('win32', { APPDATA: 'C:\\R' }, 'C:\\a')).toBe(
    'C:\\R\\Basin\\history.sqlite',
  )
})
