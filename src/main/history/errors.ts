import { InputError } from '../../core/errors.ts'
import { explainFileError } from '../files/errors.ts'

const ANOTHER = 'or name another with --history'
const DAMAGED = `is damaged, or is not a Basin history. It was left as it is. Restore it from a backup, ${ANOTHER}.`
const READ_ONLY = `cannot be opened for writing. Check that it is a file, and that it and its folder are not read-only, ${ANOTHER}.`

/** By SQLite's primary result code. */
const CAUSES: Record<string, string> = {
  NOTADB: DAMAGED,
  CORRUPT: DAMAGED,
  READONLY: READ_ONLY,
  CANTOPEN: READ_ONLY,
  PERM: READ_ONLY,
  FULL: 'cannot grow, because the disk is full. What it holds is safe. Free some space.',
  IOERR: 'could not be read or written; the disk may be full. What it holds is safe.',
  BUSY: 'is locked by another program. Try again when that has finished.',
}

export function sqliteCode(error: unknown): string | undefined {
  return /^SQLITE_([A-Z]+)/.exec((error as { code?: string }).code ?? '')?.[1]
}

/** An `InputError` that names the cause, for a failure that the user can mend; else the same error. */
export function explainHistoryError(error: unknown, path: string): unknown {
  const garbled =
    error instanceof SyntaxError || /^Z_/.test((error as { code?: string }).code ?? '')
  const cause = garbled ? DAMAGED : CAUSES[sqliteCode(error) ?? '']
  if (cause) return new InputError(`The history ${path} ${cause}`)
  return explainFileError(error, 'open the history', path)
}
