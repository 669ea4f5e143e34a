/** Figures of runs, their files, and their data. */
import { buildFigure } from '../../core/figures/build.ts'
import {
  exportCsvSchema,
  exportFigureSchema,
  exportTableSchema,
  type FigureCalls,
} from '../../core/figures/calls.ts'
import { obstacleTo } from '../../core/figures/kinds.ts'
import { figureRequestSchema, type FigureSource } from '../../core/figures/request.ts'
import type { FigureRun } from '../../core/figures/subject.ts'
import { compilePlant } from '../../core/plant/compile.ts'
import { plainContext } from '../../core/run/context.ts'
import { call, type CallContext, type Calls } from './call.ts'
import { nothing } from './schemas.ts'

const LONGEST_STEM = 80

function readRun(
  { history }: CallContext,
  { id, candidate }: FigureSource,
  detailed = true,
): FigureRun {
  const { name, plant, settings, result, candidates } = history.getRun(id)
  const detail = detailed && result && candidate === undefined ? history.getDetail(id) : null
  return { id, name, plant, settings, result, candidates, detail, candidate }
}

let lastRepeat: { key: string; run: FigureRun } | undefined

/** The run's study again with a typed L. It is not stored, but the last one is remembered. */
async function repeatWith(
  run: FigureRun,
  lyapunov: string,
  context: CallContext,
): Promise<FigureRun> {
  const settings = { ...run.settings, lyapunov, degree: null, start: null }
  const key = JSON.stringify([run.plant, settings])
  if (lastRepeat?.key !== key) {
    const { runStudy } = await import('../../core/study.ts')
    const { result, detail } = await runStudy(compilePlant(run.plant), settings, {
      ...plainContext,
      report: ({ stage, fraction }) => context.progress(`Typed function: ${stage}`, fraction),
    })
    lastRepeat = {
      key,
      run: { id: null, name: '', plant: run.plant, settings, result, detail, candidates: [] },
    }
  }
  return lastRepeat.run
}

const encode = (text: string): Uint8Array => new TextEncoder().encode(text)

export const calls: Calls<FigureCalls> = {
  prepareFigures: call(nothing, (_, { history }) => {
    void history
    return null
  }),

  getFigure: call(figureRequestSchema, async (request, context) => {
    const detailed = request.kind !== 'convergence' && request.kind !== 'growth'
    const runs = request.sources.map((source) => readRun(context, source, detailed))
    if (request.against !== null && obstacleTo(request.kind, runs[0]) === null) {
      runs.unshift(await repeatWith(runs[0], request.against, context))
    }
    return buildFigure(runs, request)
  }),

  exportFigure: call(exportFigureSchema, async ({ figure, settings, format, name }) => {
    const { renderFigure } = await import('../export/figure.ts')
    const { bytes, ...rest } = await renderFigure(figure, settings, format)
    const stem = name.replace(/[^\p{L}\d_-]+/gu, '-').slice(0, LONGEST_STEM)
    return { file: { name: `${stem}.${format}`, bytes }, ...rest }
  }),

  exportCsv: call(exportCsvSchema, async ({ id, table }, context) => {
    const { runCsv } = await import('../export/csv.ts')
    const { text, notice } = runCsv(readRun(context, { id }), table)
    return { name: `${table}-${id}.csv`, bytes: encode(text), ...(notice && { notice }) }
  }),

  exportTable: call(exportTableSchema, async ({ ids }, context) => {
    const { comparisonTable } = await import('../export/table.ts')
    const runs = ids.map((id) => readRun(context, { id }, false))
    return { name: 'comparison.tex', bytes: encode(comparisonTable(runs)) }
  }),
}
