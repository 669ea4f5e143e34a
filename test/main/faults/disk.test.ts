import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { build, commandOn, LAUNCHER, QUICK_RUN, startProgram } from '../../support/command.ts'
import { scratchFolders } from '../../support/scratch.ts'

const folder = scratchFolders()()
const history = join(folder, 'h.sqlite')
const basin = commandOn(history)
const isSound = async () =>
  expect((await basin('list', '--json')).json).toMatchObject([{ status: 'proved' }])

describe.skipIf(process.platform === 'win32')('on a disk that refuses', () => {
  beforeAll(async () => {
    build('main')
    await basin(...QUICK_RUN)
    await basin('annotate', 1, '--note', 'long '.repeat(19_000))
  })

  /** No file may pass 40 kB, which is room enough to open the history. */
  const cramped = (...args: string[]) =>
    startProgram(
      'bash',
      [
        '-c',
        'ulimit -f 40; exec "$@"',
        '-',
        process.execPath,
        LAUNCHER,
        ...args,
        '--history',
        history,
      ],
      {
        env: { ...process.env, NODE_DISABLE_COMPILE_CACHE: '1' },
      },
    )

  test('with no room, a run is refused clearly and the history stays sound', async () => {
    const { code, stderr } = await cramped(...QUICK_RUN)
    expect([code, stderr]).toEqual([2, expect.stringMatching(/disk (is|may be) full/)])
    await isSound()
  })

  test('with no room, an export leaves the old file and no part of the new', async () => {
    const out = join(folder, 'old.basin')
    writeFileSync(out, 'precious')
    const { code, stderr } = await cramped('export', '1', '--as', 'bundle', '--out', out)
    expect([code, stderr]).toEqual([2, expect.stringMatching(/Cannot write .*no room/)])
    expect(readFileSync(out, 'utf8')).toBe('precious')
    expect(readdirSync(folder).filter((name) => name.endsWith('.tmp'))).toEqual([])
  })

  test('a read-only folder is named as the cause', async () => {
    const before = readFileSync(history)
    chmodSync(dirname(folder), 0o755)
    chmodSync(folder, 0o555)
    onTestFinished(() => chmodSync(folder, 0o755))
    // Root may write anywhere, so the command gives up that right as soon as it has loaded.
    const script = `
      const { openApplication } = await import(${JSON.stringify(new URL('../../../src/main/application.ts', import.meta.url))})
      const { writeAtomically } = await import(${JSON.stringify(new URL('../../../src/main/files/write.ts', import.meta.url))})
      const [history, loaded] = process.argv.slice(1)
      const list = (history) => openApplication({ history }).service.listRuns({})
      await list(loaded)
      if (process.getuid() === 0) process.setuid(65534)
      for (const attempt of [list(history), list(history + '.new'), writeAtomically(history, '')]) {
        await attempt.catch(({ name, message }) => console.log(name, message))
      }`
    const { stdout } = await startProgram(process.execPath, [
      '--input-type=module',
      '-e',
      script,
      history,
      join(dirname(folder), 'other'),
    ])
    expect(stdout.trim().split('\n')).toEqual(
      Array(3).fill(expect.stringMatching(/^InputError .*read-only/)),
    )
    expect(readFileSync(history).equals(before)).toBe(true)
  })
})
