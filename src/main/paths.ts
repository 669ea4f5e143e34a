/** Where Basin's own files are, whether it runs from source or from the build in `out/main`. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

// This module must stay two folders below the package, in the build too.
export const packageRoot = fileURLToPath(new URL('../..', import.meta.url))

export const VERSION: string = JSON.parse(
  readFileSync(join(packageRoot, 'package.json'), 'utf8'),
).version

/** The entry of a worker thread, named after its file in `src/main/workers`. */
export function workerUrl(name: string): URL {
  const fromSource = import.meta.url.endsWith('.ts')
  return new URL(fromSource ? `./workers/${name}.ts` : `./${name}.js`, import.meta.url)
}
