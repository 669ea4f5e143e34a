import { join } from 'node:path'
import { expect, test } from 'vitest'
import { startProgram } from '../../support/command.ts'
import { scratchFolders } from '../../support/scratch.ts'

const scratch = scratchFolders()

// A stand-in keeps this quick. The benchmark does the same with real studies.
test('200 runs in one process leave memory level', { timeout: 300_000 }, async () => {
  const script = join(import.meta.dirname, '../../support/many-runs.ts')
  const entry = new URL('../../support/stand-in-study.js', import.meta.url).href
  const { json } = await startProgram(process.execPath, [
    '--expose-gc',
    script,
    join(scratch(), 'h'),
    entry,
  ])
  const [first, , , last] = json.quarters
  expect(json.finished).toBe(200)
  // Keeping each result would add 15 MB to the heap, and keeping each thread over 750 MB in all.
  expect(last.heap - first.heap).toBeLessThan(3)
  expect(last.resident - first.resident).toBeLessThan(200)
})
