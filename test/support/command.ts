/** The built command line, run as a user would run it. */
import { execFileSync, spawn, type SpawnOptions } from 'node:child_process'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { packageRoot } from '../../src/main/paths.ts'
import { examplePath } from './plants.ts'

export const LAUNCHER = join(packageRoot, 'bin/basin.js')

/** Arguments for a proved run that ends at once, and for one that searches until it is stopped. */
export const QUICK_RUN = [
  'run',
  examplePath('traps/saturated'),
  '--lyapunov',
  'x^2',
  '--trajectories',
  '10',
  '--threads',
  '1',
]
export const ENDLESS_RUN = [
  'run',
  examplePath('path-tracking'),
  '--degree',
  '8',
  '--optimizer',
  'de',
  '--evaluations',
  '1e9',
  '--threads',
  '1',
]

/** Does nothing when the build is up to date, as it is under `npm test`. */
export function build(...parts: ('main' | 'renderer')[]) {
  execFileSync(process.execPath, [join(packageRoot, 'scripts/run.js'), 'build', ...parts])
}

export function startProgram(program: string, args: string[], options: SpawnOptions = {}) {
  const child = spawn(program, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] })
  const ended = Promise.all([
    text(child.stdout!),
    text(child.stderr!),
    new Promise<number | null>((resolve) => child.on('close', resolve)),
  ]).then(([stdout, stderr, code]) => ({
    stdout,
    stderr,
    code,
    get json() {
      return JSON.parse(stdout)
    },
  }))
  return Object.assign(ended, { child })
}

/** `basin` on one history. Await what it gives for the output, or use its `child` meanwhile. */
export function commandOn(history: string, options?: SpawnOptions) {
  return (...args: (string | number)[]) =>
    startProgram(process.execPath, [LAUNCHER, ...args.map(String), '--history', history], options)
}
