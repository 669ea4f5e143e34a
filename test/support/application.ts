import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { onTestFinished } from 'vitest'
import { openApplication, type ApplicationOptions } from '../../src/main/application.ts'
import { packageRoot } from '../../src/main/paths.ts'
import { StudyThread } from '../../src/main/runs/study-thread.ts'
import type { RunRequest, ServiceEvent } from '../../src/main/service.ts'
import { example } from './plants.ts'

/** The built thread starts several times faster than its source. Call `build('main')` first. */
export const builtThread = (threads: number) =>
  new StudyThread(threads, { entry: pathToFileURL(join(packageRoot, 'out/main/study-worker.js')) })

export const QUICK: RunRequest = {
  plant: example('traps/saturated').file,
  settings: { lyapunov: 'x^2', trajectories: 10, threads: 1 },
}

export const ENDLESS: RunRequest = {
  plant: example('path-tracking').file,
  settings: { degree: 8, optimizer: 'de', evaluations: 1e9, threads: 1 },
}

/** An application that is closed when the test ends. */
export function testApplication(history: string, options: Partial<ApplicationOptions> = {}) {
  const application = openApplication({
    history,
    interactive: false,
    startThread: builtThread,
    ...options,
  })
  const { service } = application
  const events: ServiceEvent[] = []
  application.subscribe((event) => events.push(event))
  onTestFinished(application.close)

  async function finish(...runs: RunRequest[]) {
    const ids = await service.startRuns({ runs })
    await Promise.all(ids.map(application.whenEnded))
    return Promise.all(ids.map((id) => service.getRun({ id })))
  }
  return { ...application, events, finish }
}

export const PATIENTLY = { timeout: 90_000, interval: 50 }
