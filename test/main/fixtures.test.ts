/** Files in formats that were released. Every later version must open them: add to them, never remake them. */
import { copyFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { build, commandOn } from '../support/command.ts'
import { scratchFolders } from '../support/scratch.ts'

const FIXTURES = join(import.meta.dirname, '../fixtures')
const scratch = scratchFolders()
beforeAll(() => build('main'))

describe.each(readdirSync(FIXTURES).filter((name) => name.startsWith('format-')))(
  '%s',
  (format) => {
    const fixture = (name: string) => join(FIXTURES, format, name)
    const RUNS = [
      { id: 3, status: 'proved-to-neighbourhood' },
      { id: 2, status: 'sampled' },
      { id: 1, status: 'proved', name: 'Grown θ', tags: ['fixture'] },
    ]

    test('the history opens, and its runs still give controllers and bundles', async () => {
      const cwd = scratch()
      copyFileSync(fixture('history.sqlite'), join(cwd, 'h.sqlite'))
      const basin = commandOn('h.sqlite', { cwd })
      expect((await basin('list', '--json')).json).toMatchObject(RUNS)
      expect((await basin('show', 1)).stdout).toContain('Proved: ')
      expect((await basin('export', 2, '--as', 'c', '--out', 'law.c')).code).toBe(0)
      await basin('export', '--all', '--as', 'bundle', '--out', 'all.basin')
      const again = await commandOn('other.sqlite', { cwd })('import', 'all.basin', '--json')
      expect(again.json).toMatchObject({ added: [1, 2, 3], refuted: [] })
    })

    test('the bundle imports, and its proofs hold', async () => {
      const basin = commandOn(join(scratch(), 'h.sqlite'))
      expect((await basin('import', fixture('runs.basin'))).code).toBe(0)
      expect((await basin('list', '--json')).json).toMatchObject(RUNS)
    })

    test('the certificate holds', async () => {
      const { json } = await commandOn(join(scratch(), 'h'))(
        'verify',
        fixture('certificate.json'),
        '--json',
      )
      expect(json).toMatchObject({ holds: true, status: 'proved' })
    })
  },
)
