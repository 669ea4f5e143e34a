/**
 * Tells whether the process that has a run is still alive.
 *
 * That process holds a lock on an empty file beside the history, and the system takes the lock away
 * when the process ends, however it ends. Unlike a process id, a lock is never passed to another
 * program; unlike a heartbeat, it outlasts a suspended machine. SQLite does the locking, which makes
 * it the same on every system.
 */
import Sqlite from 'better-sqlite3'
import { randomUUID } from 'node:crypto'
import { existsSync, rmSync } from 'node:fs'
import { explainHistoryError, sqliteCode } from './errors.ts'

export interface Owner {
  key: string
  release(): void
}

/** The key comes from the database, so it must not be able to name another file. */
const lockFile = (history: string, key: string): string =>
  `${history}-owner-${key.replace(/[^\w-]/g, '')}`

export function becomeOwner(history: string): Owner {
  const key = randomUUID()
  try {
    const lock = new Sqlite(lockFile(history, key))
    lock.pragma('journal_mode = MEMORY')
    lock.exec('BEGIN EXCLUSIVE')
    return {
      key,
      release() {
        lock.close()
        removeLock(history, key)
      },
    }
  } catch (error) {
    throw explainHistoryError(error, history)
  }
}

/** False only when the owner is known to be gone. */
export function isAlive(history: string, key: string): boolean {
  let probe: Sqlite.Database | undefined
  try {
    probe = new Sqlite(lockFile(history, key), { readonly: true, timeout: 0 })
    probe.pragma('schema_version')
    return false
  } catch (error) {
    return sqliteCode(error) === 'BUSY' || existsSync(lockFile(history, key))
  } finally {
    probe?.close()
  }
}

export function removeLock(history: string, key: string): void {
  try {
    rmSync(lockFile(history, key), { force: true })
  } catch {
    // Windows refuses while another process probes it. An unlocked file means the same as none.
  }
}
