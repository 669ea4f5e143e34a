import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll } from 'vitest'

/** Call at the top of a test file. Gives a function that makes empty folders, removed at its end. */
export function scratchFolders() {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'basin-test-')))
  afterAll(() => rmSync(root, { recursive: true, force: true, maxRetries: 5 }))
  return () => mkdtempSync(join(root, 'case-'))
}
