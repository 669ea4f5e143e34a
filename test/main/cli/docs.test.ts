/** Runs each `basin` command that a `sh` block of the manual shows, page by page and in order. */
import { copyFileSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { packageRoot } from '../../../src/main/paths.ts'
import { build, commandOn } from '../../support/command.ts'
import { examplePath } from '../../support/plants.ts'
import { scratchFolders } from '../../support/scratch.ts'

const scratch = scratchFolders()
const seeded = join(scratch(), 'h.sqlite')

/** A line's words as a shell would split them, up to a comment, a pipe or a redirection. */
function words(line: string): string[] {
  const all = line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []
  const end = all.findIndex((word) => /^[#|>]/.test(word))
  return all.slice(0, end < 0 ? undefined : end).map((word) => word.replace(/(["'])(.*?)\1/g, '$2'))
}

function commandsOf(page: string): string[][] {
  const text = readFileSync(join(packageRoot, page), 'utf8').replace(/\\\n/g, ' ')
  return [...text.matchAll(/^```sh\n(.*?)^```/gms)]
    .flatMap(([, block]) => [...block.matchAll(/^(?:basin|npm run basin --) (.*)/gm)])
    .map(([, line]) => words(line))
}

const pages = ['README.md', ...readdirSync(join(packageRoot, 'docs')).map((name) => `docs/${name}`)]
  .filter((page) => page.endsWith('.md') && existsSync(join(packageRoot, page)))
  .filter((page) => commandsOf(page).length > 0)

// The pages speak of runs 1 to 3 without making them first.
beforeAll(async () => {
  build('main', 'renderer')
  for (const flags of [
    ['--method', 'sampled', '--lyapunov', 'x^2'],
    ['--method', 'sampled', '--degree', '4'],
    [],
  ]) {
    expect((await commandOn(seeded)('run', examplePath('paper'), ...flags)).code).toBe(0)
  }
})

test.each(pages)('the commands in %s work', { timeout: 300_000 }, async (page) => {
  const cwd = scratch()
  symlinkSync(join(packageRoot, 'resources'), join(cwd, 'resources'), 'junction')
  copyFileSync(seeded, join(cwd, 'h.sqlite'))
  for (const args of commandsOf(page)) {
    const at = args.indexOf('--history')
    const running = commandOn(at < 0 ? 'h.sqlite' : args.splice(at, 2)[1], { cwd })(...args)
    const serves = args[0] === 'serve'
    if (serves) running.child.stdout!.once('readable', () => running.child.kill('SIGINT'))
    const { code, stdout, stderr } = await running
    if (serves) expect(stdout, stderr).toContain('http://127.0.0.1:')
    else expect(code, `basin ${args.join(' ')}\n${stderr}`).toBe(0)
  }
})
