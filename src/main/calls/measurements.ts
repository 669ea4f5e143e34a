/** Logs: their preview, and the check and fit of an error bound. */
import { createHash } from 'node:crypto'
import { analyseLogs } from '../../core/measurements/analyse.ts'
import { measurementSchemas, type MeasurementCalls } from '../../core/measurements/calls.ts'
import { previewLog } from '../../core/measurements/log/read.ts'
import { compilePlant } from '../../core/plant/compile.ts'
import { call, type Calls } from './call.ts'

export const calls: Calls<MeasurementCalls> = {
  previewLog: call(measurementSchemas.previewLog, ({ plant, log }) =>
    previewLog(compilePlant(plant), log),
  ),
  analyseLogs: call(measurementSchemas.analyseLogs, ({ plant, logs, options }, context) =>
    analyseLogs(
      compilePlant(plant),
      logs.map((log) => ({ ...log, sha256: createHash('sha256').update(log.bytes).digest('hex') })),
      options,
      (label, fraction) => context.progress(label, fraction),
    ),
  ),
}
