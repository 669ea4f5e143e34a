import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { loadPlant } from '../../src/core/plant/file.ts'

/** The path of a bundled plant, such as `paper` or `traps/disc`. */
export const examplePath = (key: string) =>
  fileURLToPath(new URL(`../../resources/examples/${key}.toml`, import.meta.url))

export const example = (key: string) => loadPlant(readFileSync(examplePath(key)))

export const plantFrom = (toml: string) => loadPlant(toml)
