/** The transitions of several logs, with the nominal model's residual at each. */
import { InputError } from '../errors.ts'
import { prune, type Tape } from '../formula/graph.ts'
import { compileBatch } from '../kernels/batch.ts'
import { LIMITS } from '../limits.ts'
import type { Plant } from '../plant/plant.ts'
import { formatPoint } from '../text/format.ts'
import type { ReadLog } from './log/read.ts'
import type { Log } from './report.ts'

export interface Transitions {
  count: number
  /** A column for each state, then each input. */
  points: Float64Array[]
  next: Float64Array[]
  /** For each state, x⁺ − f̂(x, u). */
  residuals: Float64Array[]
  log: Uint16Array
  line: Uint32Array
}

const BATCH = 2048

/** Compiles a tape once, and gives its outputs at the points in any columns. */
export function columnEvaluator(tape: Tape): (points: Float64Array[]) => Float64Array[] {
  const batch = compileBatch(tape, BATCH)
  return (points) => {
    const count = points[0].length
    const outputs = tape.outputs.map(() => new Float64Array(count))
    for (let from = 0; from < count; from += BATCH) {
      const size = Math.min(BATCH, count - from)
      batch.variables.forEach((column, j) => column.set(points[j].subarray(from, from + size)))
      batch.run(size)
      outputs.forEach((column, k) => column.set(batch.outputs[k].subarray(0, size), from))
    }
    return outputs
  }
}

export function pick(column: Float64Array, rows: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(rows.length)
  for (let k = 0; k < rows.length; k++) picked[k] = column[rows[k]]
  return picked
}

export function rowsWhere(count: number, holds: (row: number) => boolean): Uint32Array {
  const rows = new Uint32Array(count)
  let found = 0
  for (let row = 0; row < count; row++) if (holds(row)) rows[found++] = row
  return rows.subarray(0, found)
}

/** At most `most` rows, spread over all. The golden ratio keeps them out of step with any period. */
export function spreadRows(count: number, most: number): number[] {
  if (count <= most) return Array.from({ length: count }, (_, row) => row)
  return Array.from({ length: most }, (_, k) => {
    const [from, to] = [k, k + 1].map((edge) => Math.floor((edge * count) / most))
    return from + Math.floor(((k * 0.6180339887) % 1) * (to - from))
  })
}

/** The rows with the largest scores above 0, largest first. */
export function topRows(count: number, most: number, score: (row: number) => number): number[] {
  let kept: [score: number, row: number][] = []
  let least = 0
  const trim = (): void => {
    kept = kept.sort((a, b) => (a[0] === b[0] ? a[1] - b[1] : b[0] - a[0])).slice(0, most)
    if (kept.length === most) least = kept[most - 1][0]
  }
  for (let row = 0; row < count; row++) {
    const value = score(row)
    if (value > least && kept.push([value, row]) >= 2 * most) trim()
  }
  trim()
  return kept.map(([, row]) => row)
}

export const pointAt = (points: Float64Array[], row: number): number[] =>
  points.map((column) => column[row])

export const mean = (values: Float64Array): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length

/** Joins the logs. Only the rows that the user excludes are left out. */
export function joinLogs(plant: Plant, logs: Log[], read: ReadLog[]): Transitions {
  const kept = read.map(({ lines }, at) => keptRows(logs[at], lines))
  const count = kept.reduce((sum, rows) => sum + rows.length, 0)
  if (count === 0) throw new InputError('Every transition is excluded.')
  if (count > LIMITS.logRows) {
    throw new InputError(`The logs hold more than the limit of ${LIMITS.logRows} rows.`)
  }
  const whole = read.length === 1 && count === read[0].lines.length
  const fill = <T extends Float64Array | Uint32Array | Uint16Array>(
    joined: T,
    value: (log: number, row: number) => number,
  ): T => {
    let to = 0
    kept.forEach((rows, log) => rows.forEach((row) => (joined[to++] = value(log, row))))
    return joined
  }
  const join = (part: 'points' | 'next'): Float64Array[] =>
    read[0][part].map((column, j) =>
      whole ? column : fill(new Float64Array(count), (log, row) => read[log][part][j][row]),
    )
  const [points, next] = [join('points'), join('next')]
  const log = fill(new Uint16Array(count), (at) => at)
  const line = fill(new Uint32Array(count), (at, row) => read[at].lines[row])

  const nominal = prune({ ...plant.tape, outputs: plant.tape.outputs.slice(0, next.length) })
  const residuals = columnEvaluator(nominal)(points)
  residuals.forEach((column, i) => {
    for (let row = 0; row < count; row++) {
      column[row] = next[i][row] - column[row]
      if (Number.isFinite(column[row])) continue
      const place = formatPoint([...plant.states, ...plant.inputs], pointAt(points, row))
      throw new InputError({
        path: [logs[log[row]].name],
        line: line[row],
        message: `The model of ${plant.states[i].name} is undefined at ${place}.`,
        fix: 'Mend the model, or exclude this line.',
      })
    }
  })
  return { count, points, next, residuals, log, line }
}

function keptRows({ name, exclude = [] }: Log, lines: Uint32Array): Uint32Array {
  const excluded = new Uint8Array(lines.length)
  const firstFrom = (line: number): number => {
    let [low, high] = [0, lines.length]
    while (low < high) {
      const middle = (low + high) >> 1
      if (lines[middle] < line) low = middle + 1
      else high = middle
    }
    return low
  }
  for (const [from, to] of exclude) {
    const [start, end] = [firstFrom(from), firstFrom(to + 1)]
    if (start >= end) {
      const where = from === to ? `line ${from}` : `lines ${from} to ${to}`
      throw new InputError({
        path: [name],
        message: `No transition starts on ${where} to exclude.`,
      })
    }
    excluded.fill(1, start, end)
  }
  return rowsWhere(lines.length, (row) => !excluded[row])
}
