/** The quick calls: the queue, and reading and editing the history. */
import { randomUUID } from 'node:crypto'
import { z } from 'zod'
import { InputError } from '../../core/errors.ts'
import { LIMITS } from '../../core/limits.ts'
import { plantName } from '../../core/plant/plant.ts'
import { SORT_COLUMNS } from '../../core/run/sorting.ts'
import { askToCancel } from '../history/lifecycle.ts'
import { listProjects, listRuns } from '../history/lists.ts'
import { VERSION } from '../paths.ts'
import type { PlannedRun } from '../runs/queue.ts'
import { threadCount } from '../runs/study-thread.ts'
import type { Workspace } from '../runs/workspace.ts'
import type { Run, RunCalls, RunRow, Service } from '../service.ts'
import { call, type Calls } from './call.ts'
import { annotation, id, nothing, oneRun, runRequest, someRuns } from './schemas.ts'

export interface RunsContext {
  workspace(): Workspace
  service: Service
}

const runQuery = z
  .strictObject({
    search: z.string().max(1000),
    project: z.string(),
    states: z.array(
      z.enum(['queued', 'running', 'finished', 'cancelled', 'failed', 'interrupted']),
    ),
    sort: z.enum(SORT_COLUMNS),
    descending: z.boolean(),
    offset: z.int().min(0),
    limit: z.int().min(0),
  })
  .partial()

const key = z.string().min(1).max(1000)

async function plan(
  { plant, settings, name = '' }: z.output<typeof runRequest>,
  service: Service,
): Promise<PlannedRun> {
  const { seconds } = await service.estimate({ plant, settings })
  return {
    uuid: randomUUID(),
    project: plantName(plant),
    name,
    tags: [],
    note: '',
    created: new Date().toISOString(),
    plant,
    settings,
    version: VERSION,
    estimatedSeconds: seconds,
  }
}

/** A run whose ending the history could not take shows as failed, until it has been stored. */
function withUnsaved<Row extends RunRow>(row: Row, { queue }: Workspace): Row {
  return queue.unsaved.has(row.id) ? { ...row, state: 'failed' } : row
}

function getRun(id: number, workspace: Workspace): Run {
  const run = withUnsaved(workspace.history.getRun(id), workspace)
  const unsaved = workspace.queue.unsaved.get(id)
  if (!unsaved) return run
  const failure = `The run ended, but could not be stored. ${unsaved.reason}`
  return { ...run, failure, result: unsaved.ending.outcome?.result ?? null }
}

export const calls: Calls<RunCalls, RunsContext> = {
  about: call(nothing, () => ({ version: VERSION, threads: threadCount() })),

  startRuns: call(
    z.strictObject({ runs: z.array(runRequest).min(1).max(LIMITS.runsAtOnce) }),
    async ({ runs }, { workspace, service }) => {
      const planned: PlannedRun[] = []
      for (const request of runs) planned.push(await plan(request, service))
      return workspace().queue.add(planned)
    },
  ),
  cancelRun: call(oneRun, ({ id }, { workspace }) => {
    const { queue, history } = workspace()
    if (queue.cancel(id)) return
    history.getUuid(id)
    askToCancel(history.database, id)
  }),

  listProjects: call(nothing, (_, { workspace }) => listProjects(workspace().history.database)),
  listRuns: call(runQuery, (query, { workspace }) => {
    const { rows, total } = listRuns(workspace().history.database, query)
    return { rows: rows.map((row) => withUnsaved(row, workspace())), total }
  }),
  getRun: call(oneRun, ({ id }, { workspace }) => getRun(id, workspace())),

  annotateRun: call(
    z.strictObject(annotation).partial().extend({ id }),
    ({ id, tags, ...text }, { workspace }) =>
      workspace().history.annotate(id, { ...text, tags: tags && [...new Set(tags)] }),
  ),
  deleteRuns: call(someRuns, ({ ids }, { workspace }) => {
    workspace().history.delete(ids)
    workspace().queue.tend()
  }),
  restoreRuns: call(someRuns, ({ ids }, { workspace }) => workspace().history.restore(ids)),

  getPreference: call(z.strictObject({ key }), ({ key }, { workspace }) =>
    workspace().history.getPreference(key),
  ),
  setPreference: call(
    z.strictObject({ key, value: z.unknown().optional() }),
    ({ key, value }, { workspace }) => {
      const json = JSON.stringify(value ?? null)
      if (json.length > LIMITS.preferenceLength) {
        throw new InputError(`A preference is limited to ${LIMITS.preferenceLength} characters.`)
      }
      workspace().history.setPreference(key, json)
    },
  ),
}
