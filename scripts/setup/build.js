/** Builds the parts of a checkout whose source has changed since their last build. */
import { spawnSync } from 'node:child_process'
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { ensureInstalled, fail, root, TO_STDERR, toolNode } from './install.js'

const SHARED = ['package.json', 'electron.vite.config.ts', 'src/core']
const SOURCES = { main: [...SHARED, 'src/main'], renderer: [...SHARED, 'src/renderer'] }
const LOCK = join(root, 'out', '.building')
const LONGEST_BUILD_MS = 120_000

/** Changes when a file under the path is added, removed or written. No file is read. */
function fingerprint(path) {
  const stats = statSync(path)
  if (!stats.isDirectory()) return `${stats.size}@${stats.mtimeMs}`
  return readdirSync(path)
    .filter((name) => !name.endsWith('.tsbuildinfo') && !name.startsWith('.'))
    .map((name) => `${name} ${fingerprint(join(path, name))}`)
    .join('\n')
}

const sourceStamp = (part) => SOURCES[part].map((path) => fingerprint(join(root, path))).join('\n')
const stampFile = (part) => join(root, 'out', part, '.stamp')

function isBuilt(part) {
  try {
    return readFileSync(stampFile(part), 'utf8') === sourceStamp(part)
  } catch {
    return false
  }
}

/** Two commands started together must not write the same files. */
async function lock() {
  mkdirSync(join(root, 'out'), { recursive: true })
  for (;;) {
    try {
      return mkdirSync(LOCK)
    } catch (error) {
      if (error.code !== 'EEXIST') throw error
      const since = statSync(LOCK, { throwIfNoEntry: false })?.mtimeMs ?? Date.now()
      if (Date.now() - since > LONGEST_BUILD_MS) unlock()
      await sleep(100)
    }
  }
}

function unlock() {
  rmSync(LOCK, { recursive: true, force: true })
}

function build(part) {
  console.error(`Building out/${part}…`)
  const stamp = sourceStamp(part)
  const tool = join(root, 'node_modules/electron-vite/bin/electron-vite.js')
  const args = [tool, 'build', '--logLevel', 'warn', '--ignoreConfigWarning']
  const env = { ...process.env, BASIN_BUILD_PART: part, NODE_ENV: 'production' }
  const { status } = spawnSync(toolNode(), args, { cwd: root, stdio: TO_STDERR, env })
  if (status === 0) writeFileSync(stampFile(part), stamp)
  return status === 0
}

/** Each part is `main` or `renderer`. */
export async function ensureBuilt(...parts) {
  if (parts.every(isBuilt)) return
  await lock()
  // Ctrl-C ends the tool that is running, and this process lives on to give up the lock.
  process.on('SIGINT', unlock).on('exit', unlock)
  ensureInstalled()
  const built = parts.every((part) => isBuilt(part) || build(part))
  process.off('SIGINT', unlock).off('exit', unlock)
  unlock()
  if (!built) fail('The build failed. The reason is above.')
}
