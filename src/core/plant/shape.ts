/** Checks that a value has the tables and keys of a plant file. Formulas are read in `model.ts`. */
import { InputError, type Problem } from '../errors.ts'
import { isName } from '../formula/tokens.ts'
import { LIMITS } from '../limits.ts'
import { didYouMean } from '../text/suggest.ts'
import type { PlantFile } from './plant.ts'

type Table = Record<string, unknown>

interface Kind {
  expected: string
  accepts(value: unknown): boolean
}

const isTable = (value: unknown): value is Table =>
  Object.prototype.toString.call(value) === '[object Object]'

const TEXT: Kind = { expected: 'text in quotes', accepts: (value) => typeof value === 'string' }
const COUNT: Kind = { expected: 'a whole number', accepts: Number.isSafeInteger }
const TEXTS: Kind = {
  expected: 'a list of texts',
  accepts: (value) => Array.isArray(value) && value.every(TEXT.accepts),
}
const SCALAR: Kind = {
  expected: 'a finite number or a formula in quotes',
  accepts: (value) => typeof value === 'string' || Number.isFinite(value),
}
const RANGE: Kind = {
  expected: '[low, high], two finite numbers with points for decimals',
  accepts: (value) => Array.isArray(value) && value.length === 2 && value.every(SCALAR.accepts),
}
const INTEGRATOR: Kind = {
  expected: '"euler" or "rk4"',
  accepts: (value) => value === 'euler' || value === 'rk4',
}

/** Tables whose keys the user names, and what each key holds. */
const OPEN_TABLES = new Map(
  Object.entries({
    parameters: SCALAR,
    states: RANGE,
    inputs: RANGE,
    define: SCALAR,
    next: SCALAR,
    derivative: SCALAR,
    error: SCALAR,
    equilibrium: SCALAR,
  }),
)

const FIXED_TABLES = new Map<string, { keys: Record<string, Kind>; required: string[] }>([
  [
    'time',
    { keys: { step: SCALAR, integrator: INTEGRATOR, substeps: SCALAR }, required: ['step'] },
  ],
  [
    'measurements',
    { keys: { logs: TEXTS, sha256: TEXTS, rows: COUNT }, required: ['logs', 'sha256', 'rows'] },
  ],
])

const TOP_LEVEL = ['name', 'note', ...OPEN_TABLES.keys(), ...FIXED_TABLES.keys()]
const MOST_PROBLEMS = 20

/** Gives the value back as a `PlantFile`, or throws an `InputError` with each thing that is wrong. */
export function checkPlantFile(file: unknown): PlantFile {
  if (!isTable(file)) throw new InputError('A plant must be a set of tables.')
  let problems: Problem[] = []
  for (const [key, value] of Object.entries(file)) {
    if (value !== undefined && problems.length < MOST_PROBLEMS)
      problems = problems.concat(entryProblems(key, value))
  }
  if (problems.length === 0) problems = sizeProblems(file as Partial<PlantFile>)
  if (problems.length > 0) throw new InputError(problems.slice(0, MOST_PROBLEMS))
  return file as unknown as PlantFile
}

function entryProblems(key: string, value: unknown): Problem[] {
  if (key === 'name' || key === 'note') return kindProblems([key], value, TEXT)
  if (!TOP_LEVEL.includes(key)) return [unknownKey([key], TOP_LEVEL)]
  if (!isTable(value)) {
    return [{ path: [key], message: 'Expected a table.', fix: `Start it with the line [${key}].` }]
  }
  const fixed = FIXED_TABLES.get(key)
  const problems = Object.entries(value).flatMap(([name, entry]): Problem[] => {
    const path = [key, name]
    if (fixed) {
      if (!Object.hasOwn(fixed.keys, name)) return [unknownKey(path, Object.keys(fixed.keys))]
      return entry === undefined ? [] : kindProblems(path, entry, fixed.keys[name])
    }
    if (isName(name) && name !== '__proto__')
      return kindProblems(path, entry, OPEN_TABLES.get(key)!)
    const fix = 'Start with a letter, and go on with letters, digits and "_".'
    return [{ path, message: `${JSON.stringify(name)} cannot be used as a name.`, fix }]
  })
  if (problems.length > 0) return problems
  const missing = fixed?.required.filter((name) => value[name] === undefined) ?? []
  return missing.map((name) => ({ path: [key, name], message: `The key "${name}" is missing.` }))
}

function unknownKey(path: string[], known: string[]): Problem {
  const key = path.at(-1)!
  return {
    path,
    message: `Unknown ${path.length === 1 ? 'table or key' : 'key'} ${JSON.stringify(key)}.`,
    fix: didYouMean(key, known) ?? `Expected one of ${known.join(', ')}.`,
  }
}

function kindProblems(path: string[], value: unknown, kind: Kind): Problem[] {
  if (kind.accepts(value)) return []
  const shown = (item: unknown): string => {
    if (Array.isArray(item)) return `[${item.slice(0, 6).map(shown).join(', ')}]`
    if (isTable(item)) return 'a table'
    return typeof item === 'string' ? JSON.stringify(item.slice(0, 40)) : String(item)
  }
  return [{ path, message: `Expected ${kind.expected}, but found ${shown(value)}.` }]
}

function sizeProblems(file: Partial<PlantFile>): Problem[] {
  if (Object.keys(file.states ?? {}).length === 0) {
    const fix = 'Add a [states] table with a line such as x = [-1, 1].'
    return [{ path: ['states'], message: 'A plant needs at least one state.', fix }]
  }
  return (['states', 'inputs', 'parameters', 'define'] as const).flatMap((table) => {
    const count = Object.keys(file[table] ?? {}).length
    const limit = table === 'states' || table === 'inputs' ? LIMITS[table] : LIMITS.names
    return count > limit
      ? [{ path: [table], message: `There are ${count}, and the limit is ${limit}.` }]
      : []
  })
}
