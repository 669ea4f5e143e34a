/** Starts the Electron window from a checkout. */
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { handOver } from '../../bin/runtime.js'
import { root, toolNode } from './install.js'

const ELECTRON = join(root, 'node_modules', 'electron')
const LONGEST_DOWNLOAD_MS = 600_000

/** Null where it is not there. Importing `electron` would say too, but would start a download. */
export function electronBinary() {
  const named = join(ELECTRON, 'path.txt')
  const name = existsSync(named) ? readFileSync(named, 'utf8') : 'electron'
  const binary = join(process.env.ELECTRON_OVERRIDE_DIST_PATH ?? join(ELECTRON, 'dist'), name)
  return existsSync(binary) ? binary : null
}

export function hasDisplay() {
  return process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY)
}

function download() {
  if (process.env.ELECTRON_OVERRIDE_DIST_PATH) return
  console.error('Downloading Electron…')
  spawnSync(toolNode(), [join(ELECTRON, 'install.js')], {
    stdio: 'ignore',
    timeout: LONGEST_DOWNLOAD_MS,
  })
}

/** Why there can be no window here, or null. */
function obstacle() {
  if (!hasDisplay()) return 'There is no display for the Electron window'
  if (!electronBinary()) download()
  const binary = electronBinary()
  if (!binary) return 'Electron\'s binary could not be downloaded ("npx install-electron" says why)'
  // A missing library, or a sandbox that the system forbids, shows even in this.
  const { status, stderr, error } = spawnSync(binary, ['--version'], {
    encoding: 'utf8',
    env: windowEnv(),
  })
  return status === 0 ? null : `Electron cannot run here (${error?.message ?? stderr.trim()})`
}

/** An editor's terminal may set this, and Electron would then act as plain Node. */
function windowEnv() {
  const { ELECTRON_RUN_AS_NODE, ...env } = process.env
  return env
}

/** False, with the reason on standard error, where there can be no window. */
export function startWindow(args) {
  const reason = obstacle()
  if (reason) console.error(`${reason}, so Basin runs in your browser instead.`)
  else handOver(electronBinary(), [root, ...args], { cwd: process.env.INIT_CWD, env: windowEnv() })
  return !reason
}
