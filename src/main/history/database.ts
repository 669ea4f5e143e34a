/** The SQLite file: opening it, bringing its schema up to date, and transactions on it. */
import Sqlite from 'better-sqlite3'
import { mkdirSync, realpathSync, rmSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { InputError } from '../../core/errors.ts'
import { explainHistoryError, sqliteCode } from './errors.ts'
import { APPLICATION_ID, MIGRATIONS } from './schema.ts'

const PATIENCE_MS = 15_000

export class Database {
  /** With links resolved, so that it is the same for every process. */
  readonly path: string
  readonly #sqlite: Sqlite.Database
  readonly #statements = new Map<string, Sqlite.Statement>()

  /** A file that is damaged, newer or another program's is refused, and is not written to. */
  constructor(path: string, migrations: readonly string[] = MIGRATIONS) {
    let sqlite: Sqlite.Database | undefined
    try {
      mkdirSync(dirname(resolve(path)), { recursive: true })
      this.#sqlite = sqlite = new Sqlite(resolve(path), { timeout: PATIENCE_MS })
      this.path = realpathSync(path)
      const version = this.read(() => this.#version(migrations.length))
      this.#useWriteAheadLog()
      if (version < migrations.length) this.#migrate(version, migrations)
    } catch (error) {
      sqlite?.close()
      throw explainHistoryError(error, path)
    }
  }

  /** A prepared statement, for use inside `read` or `write`. */
  sql<Row = unknown>(text: string): Sqlite.Statement<unknown[], Row> {
    if (!this.#statements.has(text)) this.#statements.set(text, this.#sqlite.prepare(text))
    return this.#statements.get(text) as Sqlite.Statement<unknown[], Row>
  }

  /** `work` sees the history as it was at one moment. */
  read<T>(work: () => T): T {
    return this.#transact('deferred', work)
  }

  /** All of `work` is stored, or none of it. */
  write<T>(work: () => T): T {
    return this.#transact('immediate', work)
  }

  close(): void {
    this.#sqlite.close()
  }

  #transact<T>(kind: 'deferred' | 'immediate', work: () => T): T {
    try {
      return this.#sqlite.inTransaction ? work() : this.#sqlite.transaction(work)[kind]()
    } catch (error) {
      throw explainHistoryError(error, this.path)
    }
  }

  #version(latest: number): number {
    const pragma = (name: string): number => this.#sqlite.pragma(name, { simple: true }) as number
    const isEmpty = !this.sql('SELECT 1 FROM sqlite_schema').get()
    if (pragma('application_id') !== APPLICATION_ID && !isEmpty) {
      throw new InputError(
        `${this.path} is a database, but not a Basin history. It was left as it is. Name another file with --history.`,
      )
    }
    const version = pragma('user_version')
    if (version > latest) {
      throw new InputError(
        `The history ${this.path} was written by a newer Basin (format ${version}; this one reads up to ${latest}). It was left as it is. Update Basin, or name another history with --history.`,
      )
    }
    return version
  }

  /** When two processes make this switch at once, SQLite fails one of them without waiting. */
  #useWriteAheadLog(): void {
    for (const deadline = Date.now() + PATIENCE_MS; ;) {
      try {
        this.#sqlite.pragma('journal_mode = WAL')
        break
      } catch (error) {
        if (sqliteCode(error) !== 'BUSY' || Date.now() > deadline) throw error
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20 * Math.random())
      }
    }
    this.#sqlite.pragma('synchronous = NORMAL')
    this.#sqlite.pragma('foreign_keys = ON')
  }

  #migrate(from: number, migrations: readonly string[]): void {
    if (from > 0) this.#backUp(from)
    this.write(() => {
      // Another process may have got here first.
      for (const step of migrations.slice(this.#version(migrations.length))) this.#sqlite.exec(step)
      this.#sqlite.pragma(`application_id = ${APPLICATION_ID}`)
      this.#sqlite.pragma(`user_version = ${migrations.length}`)
    })
  }

  #backUp(version: number): void {
    const backup = `${this.path}.format-${version}.${Date.now()}-${process.pid}.backup`
    try {
      this.sql('VACUUM INTO ?').run(backup)
    } catch (error) {
      rmSync(backup, { force: true })
      throw error
    }
  }
}
