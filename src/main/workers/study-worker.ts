/** Runs one study and ends. Whatever goes wrong here ends this thread and its pool, and nothing else. */
import { once } from 'node:events'
import { parentPort, workerData } from 'node:worker_threads'
import { compilePlant } from '../../core/plant/compile.ts'
import type { Progress } from '../../core/run/context.ts'
import { runStudy } from '../../core/study.ts'
import { packOutcome } from '../history/outcome.ts'
import { END } from './end.ts'
import { createPool } from './pool.ts'
import type { StudyMessage, StudyRequest, StudySetup } from './study-protocol.ts'

const REPORT_EVERY_MS = 100
/** About what it costs a helper to start and to compile a job's code, so that a short study needs none. */
const ALONE_MS = 250

const { threads, cancel } = workerData as StudySetup
const pool = createPool(threads, ALONE_MS)
const [request] = (await once(parentPort!, 'message')) as [StudyRequest | typeof END]

const post = (message: StudyMessage): void => parentPort!.postMessage(message)
let last = { stage: '', time: 0 }
let held: Pick<Progress, 'boxes' | 'volume'> = {}
let cancelled = false

/** What is said only once always passes, and a count of boxes or a volume that was held back goes with the next. */
function report(progress: Progress): void {
  const time = performance.now()
  held = { boxes: progress.boxes ?? held.boxes, volume: progress.volume ?? held.volume }
  const isNews = progress.stage !== last.stage || progress.candidate || progress.grown
  if (!isNews && time - last.time < REPORT_EVERY_MS) return
  last = { stage: progress.stage, time }
  post({ type: 'progress', progress: { ...progress, ...held } })
  held = {}
}

if (request !== END) {
  const outcome = await runStudy(compilePlant(request.plant), request.settings, {
    pool,
    report,
    cancelled: () => (cancelled ||= Atomics.load(cancel, 0) === 1),
  })
  post({ type: 'done', outcome: packOutcome(outcome), cancelled })
}
await pool.close()
