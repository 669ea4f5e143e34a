#!/usr/bin/env node
/** Starts the built command line, under the packaged Node where the system's is too old. */
import module from 'node:module'
import { fileURLToPath } from 'node:url'
import { handOver, nodeIsRecent, packagedNode } from './runtime.js'

if (nodeIsRecent) {
  // A launcher that is killed outright cannot pass that on, but its channel closes.
  if (process.channel) {
    process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'))
    process.channel.unref()
  }
  // Worker threads take the cache's place from the environment.
  const { directory } = module.enableCompileCache()
  if (directory) process.env.NODE_COMPILE_CACHE ??= directory
  await import('../out/main/cli.js')
} else {
  const node = packagedNode()
  if (!node) {
    console.error(
      `Basin needs Node 22.14 or later, and this is ${process.version}. It installs its own copy as ` +
        'the npm package "node", but that is missing here. Install Basin again with optional ' +
        'dependencies and their install scripts allowed, or update Node.',
    )
    process.exit(1)
  }
  handOver(node, [fileURLToPath(import.meta.url), ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
  })
}
