/** Installs the dependencies of a checkout when they are missing or not those of package.json. */
import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { packagedNode } from '../../bin/runtime.js'

export const root = fileURLToPath(new URL('../..', import.meta.url))

/** Set-up writes to standard error only, so that standard output is the command's own. */
export const TO_STDERR = ['ignore', 2, 2]

export function fail(message) {
  console.error(message)
  process.exit(1)
}

const manifest = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))

/** Every dependency is pinned to one version, so comparing text is enough. */
function isInstalled() {
  const { dependencies, devDependencies } = manifest(root)
  try {
    return Object.entries({ ...dependencies, ...devDependencies }).every(
      ([name, version]) => manifest(join(root, 'node_modules', name)).version === version,
    )
  } catch {
    return false
  }
}

export function ensureInstalled() {
  if (isInstalled()) return
  console.error('Installing the dependencies…')
  const command = 'npm ci --include=dev --include=optional --no-audit --no-fund --loglevel=error'
  // `npm run` passes its settings on as variables, and `npm ci` takes them for flags.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_config_allow_scripts$/i.test(name)),
  )
  const { status } = spawnSync(command, {
    cwd: root,
    shell: true,
    stdio: TO_STDERR,
    env: { ...env, BASIN_SKIP_BUILD: '1' },
  })
  if (status !== 0) fail('The dependencies could not be installed. The reason is above.')
}

/** A Node that runs TypeScript source, as the build tools, the tests and the benchmarks need. */
export function toolNode() {
  const node = packagedNode() ?? (process.features.typescript ? process.execPath : null)
  return (
    node ??
    fail(
      `Basin's tools need Node 22.18 or later, this is ${process.version}, and the npm package ` +
        '"node" is missing. Run "npm ci --include=optional --ignore-scripts=false", or update Node.',
    )
  )
}
