/** The service: how long its thread is ever blocked, a long history, and memory over many runs. */
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { monitorEventLoopDelay } from 'node:perf_hooks'
import { setTimeout as sleep } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import { decodeMessage, encodeMessage } from '../../src/core/wire.ts'
import { openApplication, type Application } from '../../src/main/application.ts'
import { Database } from '../../src/main/history/database.ts'
import { packageRoot } from '../../src/main/paths.ts'
import { build } from '../support/command.ts'
import { example } from '../support/plants.ts'
import { outcomeOf, storeRun } from '../support/stored.ts'
import type { Bench } from './bench.ts'

const RUNS = 10_000

async function longestBlock(work: () => Promise<unknown>) {
  const delays = monitorEventLoopDelay({ resolution: 1 })
  delays.enable()
  await work()
  await sleep(10)
  delays.disable()
  return delays.max / 1e6
}

/** Whole studies, with a page that follows along: every event and answer is encoded for the wire. */
async function studies({ service, subscribe, whenEnded }: Application) {
  subscribe(encodeMessage)
  const ids = await service.startRuns({
    runs: [
      { plant: example('paper').file, settings: { method: 'sampled', degree: 8 } },
      { plant: example('path-tracking').file, settings: {} },
    ],
  })
  let ended = false
  void Promise.all(ids.map(whenEnded)).then(() => (ended = true))
  while (!ended) {
    encodeMessage(await service.listRuns({ limit: 100 }))
    for (const id of ids) encodeMessage(await service.getRun({ id }))
    await sleep(250)
  }
  encodeMessage(await service.getFigure({ sources: [{ id: ids[0] }], kind: 'trajectories' }))
  encodeMessage(await service.getFigure({ sources: [{ id: ids[1] }], kind: 'domain' }))
}

export default async function (bench: Bench) {
  const history = join(bench.folder, 'long.sqlite')
  const database = new Database(history)
  database.write(() => {
    for (let run = 0; run < RUNS; run++) {
      const changes = { project: `Plant ${run % 50}`, name: `Trial ${run}`, tags: ['sweep'] }
      storeRun(database, changes, outcomeOf('proved', (run * 7919) % 1000))
    }
  })
  database.close()

  const application = openApplication({ history, interactive: true })
  const { service } = application
  const lists = {
    'open a history of 10,000 runs and list all, through the wire format': () =>
      service.listRuns({}),
    'search 10,000 runs and sort them by volume': () =>
      service.listRuns({ search: 'trial sweep', sort: 'volume', limit: 100 }),
    'list the projects of 10,000 runs': () => service.listProjects({}),
  }
  for (const [name, list] of Object.entries(lists)) {
    const seconds = await bench.seconds(async () => decodeMessage(encodeMessage(await list())))
    bench.record({ name, value: 1000 * seconds, unit: 'ms', atMost: 300 })
  }

  const idle = await longestBlock(() => sleep(1000))
  bench.record({
    name: "longest block of the service's thread during two studies and their figures",
    value: await longestBlock(() => studies(application)),
    unit: 'ms',
    atMost: 100,
    baseline: { name: 'idle', value: idle },
  })
  await application.close()

  build('main')
  const script = join(import.meta.dirname, '../support/many-runs.ts')
  const entry = pathToFileURL(join(packageRoot, 'out/main/study-worker.js')).href
  const args = ['--expose-gc', script, join(bench.folder, 'many.sqlite'), entry]
  const { finished, quarters } = JSON.parse(
    execFileSync(process.execPath, args, { encoding: 'utf8' }),
  )
  bench.record({
    name: `resident memory after ${finished} finished studies in one process`,
    value: quarters[3].resident,
    unit: 'MB',
    atMost: 1.2 * quarters[0].resident,
    baseline: { name: 'after 50', value: quarters[0].resident },
  })
}
