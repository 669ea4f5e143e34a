/** The shape of a run in a bundle. What passes here can be stored, listed and printed. */
import { z } from 'zod'
import type { Detail, Result } from '../../core/run/result.ts'
import { annotation, runRequest } from '../calls/schemas.ts'

const number = z.number()
const whole = z.int().min(0)
const texts = z.array(z.string())

/** One check for a whole list, which may have millions of entries. */
const numbers = z.custom<number[]>(
  (list) => Array.isArray(list) && list.every(Number.isFinite),
  'Expected a list of numbers',
)
const rows = z.array(numbers)
const bounds = z.array(z.tuple([number, number]))
const tree = z.object({ bounds, nodes: numbers })
const region = z.object({ volume: number.min(0), volumeError: number.min(0), bounds })
const cellSet = z.object({ bounds, cells: numbers, runs: numbers })
const STOPS = ['budget', 'converged', 'stalled', 'optimal', 'time-limit', 'cancelled'] as const

const lyapunov = z.object({
  formula: z.string(),
  family: z.object({ degree: whole, monomials: texts, Q: rows.min(1) }).nullable(),
})
const candidate = z.object({ evaluation: number, lyapunov, level: number, volume: number })

const simulation = z.looseObject({
  trajectories: whole,
  converged: whole,
  escaped: whole,
  medianSteps: number.nullable(),
  worstSteps: number.nullable(),
})

const sampledReport = z.looseObject({
  cells: numbers,
  samples: number,
  successors: number,
  nddCells: number.nullable(),
  projection: bounds.nullable(),
  hole: z.object({ bounds, untested: bounds }).nullable(),
  controller: z.looseObject({
    trainingPoints: whole,
    refinements: whole,
    checked: whole,
    failed: whole,
  }),
})

const blocker = z.object({
  state: numbers,
  reason: z.enum([
    'box-edge',
    'no-decrease',
    'leaves-box',
    'undefined',
    'negative-error',
    'not-positive',
    'unresolved',
    'budget',
  ]),
})

const growthReport = z.looseObject({
  boxes: whole,
  examined: whole,
  worstSteps: whole,
  stop: z.enum([...STOPS, 'memory-limit']),
  curve: z.array(z.object({ seconds: number, boxes: number, volume: number })),
})

const result: z.ZodType<Result> = z.object({
  status: z.enum(['proved', 'proved-to-neighbourhood', 'sampled', 'none']),
  statement: z.string(),
  advice: texts,
  notices: texts,
  lyapunov: lyapunov.extend({ level: number }).nullable(),
  levelSet: region,
  domain: region,
  neighbourhood: z.object({ level: number, bounds }).nullable(),
  ceiling: z.object({ volume: number, note: z.string() }).nullable(),
  controller: z
    .object({
      kind: z.enum(['polynomial', 'piecewise', 'gaussian', 'interpolated']),
      tableBoxes: whole,
    })
    .nullable(),
  search: z
    .looseObject({
      optimizer: z.enum(['cmaes', 'pso', 'de']),
      degree: whole,
      evaluations: whole,
      stop: z.enum(STOPS),
    })
    .nullable(),
  sampled: sampledReport.nullable(),
  proof: z
    .looseObject({
      boxes: whole,
      sampledVolume: number,
      margin: number,
      blocker: blocker.nullable(),
    })
    .nullable(),
  growth: growthReport.nullable(),
  simulation: z
    .looseObject({ target: bounds, uniform: simulation, worstCase: simulation })
    .nullable(),
  seconds: z.object({ total: number }).catchall(number),
})

const polynomial = z.object({ kind: z.literal('polynomial'), powers: rows, coefficients: rows })

const law = z.discriminatedUnion('kind', [
  polynomial,
  z.object({ kind: z.literal('piecewise'), smooth: polynomial, tree, pieces: z.array(rows) }),
  z.object({
    kind: z.literal('gaussian'),
    gain: rows,
    centres: rows,
    lengths: rows,
    weights: rows,
  }),
  z.object({ kind: z.literal('interpolated'), knots: rows, values: rows }),
])

const table = z.object({ tree, inputs: rows, entryInput: numbers, entrySteps: numbers })

const detail: z.ZodType<Omit<Detail, 'candidates'>> = z.object({
  controller: z.object({ law, table: table.nullable() }).nullable(),
  sampled: z
    .looseObject({ ndd: cellSet.nullable(), projection: cellSet, trainingPoints: rows })
    .nullable(),
  ceiling: tree.nullable(),
})

export const bundledRun = runRequest.extend({
  ...annotation,
  uuid: z.uuid(),
  created: z.iso.datetime(),
  version: z.string().max(100),
  state: z.enum(['finished', 'cancelled', 'failed', 'interrupted']),
  failure: z.string().nullable(),
  candidates: z.array(candidate),
  outcome: z.object({ result, detail }).nullable(),
})

export type BundledRun = z.output<typeof bundledRun>
