import Sqlite from 'better-sqlite3'
import { randomBytes } from 'node:crypto'
import { readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { Database } from '../../../src/main/history/database.ts'
import { History } from '../../../src/main/history/history.ts'
import { listRuns } from '../../../src/main/history/lists.ts'
import { MIGRATIONS } from '../../../src/main/history/schema.ts'
import { refusal } from '../../support/problems.ts'
import { scratchFolders } from '../../support/scratch.ts'
import { storeRun } from '../../support/stored.ts'

const scratch = scratchFolders()

function historyOfOneRun() {
  const database = new Database(join(scratch(), 'h.sqlite'))
  storeRun(database)
  database.close()
  return database.path
}

const execute = (path: string, sql: string) => new Sqlite(path).exec(sql).close()

test.each<[string, (path: string) => unknown, RegExp]>([
  ['text', (path) => writeFileSync(path, 'x = 1\n'.repeat(100)), /is damaged, or is not/],
  ['cut short', (path) => truncateSync(path, 10_000), /is damaged/],
  ['newer', (path) => execute(path, 'PRAGMA user_version = 99'), /newer Basin \(format 99/],
  [
    "another program's",
    (path) => execute(path, 'PRAGMA application_id = 0; PRAGMA journal_mode = DELETE'),
    /not a Basin history/,
  ],
])('a history that is %s is refused and left as it was', (_, spoil, message) => {
  const path = historyOfOneRun()
  spoil(path)
  const before = readFileSync(path)
  expect(refusal(() => new Database(path)).message).toMatch(message)
  expect(readFileSync(path).equals(before)).toBe(true)
  expect(readdirSync(dirname(path))).toEqual(['h.sqlite'])
})

test('damage inside one run is named when that run is read', () => {
  const path = historyOfOneRun()
  execute(path, "UPDATE contents SET detail = x'1f8b0000'")
  const history = new History(path)
  expect(refusal(() => history.getDetail(1)).message).toMatch(/is damaged/)
  expect(history.getRun(1).status).toBe('proved')
  history.database.close()
})

test('a folder, or a path through a file, is refused', () => {
  expect(refusal(() => new Database(scratch())).message).toMatch(/Check that it is a file/)
  expect(refusal(() => new Database(join(historyOfOneRun(), 'h'))).message).toMatch(
    /is a file, not a folder/,
  )
})

test('a full disk refuses the write whole, and keeps what was there', () => {
  const database = new Database(historyOfOneRun())
  database.sql('PRAGMA max_page_count = 1').get()
  const note = randomBytes(40_000).toString('hex')
  expect(refusal(() => storeRun(database, { note })).message).toMatch(/the disk is full/)
  expect(listRuns(database, {}).total).toBe(1)
  expect(database.sql('PRAGMA integrity_check').pluck().get()).toBe('ok')
  database.close()
})

test('a migration first makes a backup, which the older version still opens', () => {
  const path = historyOfOneRun()
  const migrated = new Database(path, [
    ...MIGRATIONS,
    "ALTER TABLE runs ADD colour TEXT DEFAULT 'red'",
  ])
  expect(migrated.sql('SELECT colour FROM runs').pluck().all()).toEqual(['red'])
  migrated.close()
  const backups = readdirSync(dirname(path)).filter((name) => name.endsWith('.backup'))
  expect(backups).toHaveLength(1)
  const backup = new History(join(dirname(path), backups[0]))
  expect(backup.getStudy(1).result.status).toBe('proved')
  backup.database.close()
})

test('a migration that fails half way changes nothing', () => {
  const path = historyOfOneRun()
  expect(() => new Database(path, [...MIGRATIONS, 'DELETE FROM runs; NONSENSE'])).toThrow('syntax')
  const database = new Database(path)
  expect(listRuns(database, {}).total).toBe(1)
  database.close()
})
