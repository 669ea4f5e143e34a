/** Every job that a pool's threads may be asked to open. */
import type { Job } from './parallel.ts'
import { proofJob } from './proof/explorer.ts'
import { simulationJob } from './simulation/simulate.ts'

export const JOBS: readonly Job<never, never, unknown>[] = [proofJob, simulationJob]
