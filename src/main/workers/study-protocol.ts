/** What the service and a study's thread say to each other. */
import type { PlantFile } from '../../core/plant/plant.ts'
import type { Progress } from '../../core/run/context.ts'
import type { Settings } from '../../core/run/settings.ts'
import type { PackedOutcome } from '../history/outcome.ts'

export interface StudySetup {
  threads: number
  /** Shared memory, since the thread is too busy for messages. Its entry turns 1 to cancel. */
  cancel: Int32Array
}

export interface StudyRequest {
  plant: PlantFile
  settings: Settings
}

export type StudyMessage =
  | { type: 'progress'; progress: Progress }
  | { type: 'done'; outcome: PackedOutcome; cancelled: boolean }
