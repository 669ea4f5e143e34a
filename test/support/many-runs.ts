/** Runs 200 studies with the given thread entry, and prints the memory in megabytes after each 50. */
import { openApplication } from '../../src/main/application.ts'
import { StudyThread } from '../../src/main/runs/study-thread.ts'
import { example } from './plants.ts'

const [history, entry] = process.argv.slice(2)
const startThread = (threads: number) => new StudyThread(threads, { entry: new URL(entry) })
const { service, whenEnded, close } = openApplication({ history, interactive: false, startThread })
const request = {
  plant: { ...example('traps/saturated').file, note: 'finish' },
  settings: { lyapunov: 'x^2', grow: false, trajectories: 10, threads: 1 },
}

const quarters = []
while (quarters.length < 4) {
  const ids = await service.startRuns({ runs: Array(50).fill(request) })
  await Promise.all(ids.map(whenEnded))
  gc!()
  const { rss, heapUsed } = process.memoryUsage()
  quarters.push({ resident: rss / 1e6, heap: heapUsed / 1e6 })
}
const { total: finished } = await service.listRuns({ states: ['finished'], limit: 0 })
await close()
console.log(JSON.stringify({ finished, quarters }))
