/** Runs this process's studies one after another, and stores what becomes of each. */
import { InputError } from '../../core/errors.ts'
import type { Progress } from '../../core/run/context.ts'
import type { Database } from '../history/database.ts'
import {
  addCandidate,
  addRun,
  cancelsAsked,
  endRun,
  markRunning,
  type Ending,
  type NewRun,
} from '../history/lifecycle.ts'
import { becomeOwner, type Owner } from '../history/owner.ts'
import type { ServiceEvent } from '../service.ts'
import { startClock } from './clock.ts'
import { threadCount, type StudyThread } from './study-thread.ts'

export interface PlannedRun extends NewRun {
  estimatedSeconds: number
}

interface Entry {
  run: PlannedRun
  thread: StudyThread | null
  ended: PromiseWithResolvers<Ending>
}

export interface QueueHost {
  startThread(threads: number): StudyThread
  emit(event: ServiceEvent): void
  /** The history has been written to. */
  changed(): void
}

export class RunQueue {
  /** Endings that the history could not take, as on a full disk. `tend` keeps trying. */
  readonly unsaved = new Map<number, { ending: Ending; reason: string }>()
  readonly #database: Database
  readonly #host: QueueHost
  readonly #entries = new Map<number, Entry>()
  #owner: Owner | null = null
  #working: Promise<void> | null = null
  #closing = false

  constructor(database: Database, host: QueueHost) {
    this.#database = database
    this.#host = host
  }

  /** Runs that are queued or running. */
  get size(): number {
    return this.#entries.size
  }

  /** Queues all of the runs or none. */
  add(runs: PlannedRun[]): number[] {
    if (this.#closing) throw new InputError('Basin is closing, and takes no more runs.')
    const { key } = (this.#owner ??= becomeOwner(this.#database.path))
    const ids = this.#database.write(() => runs.map((run) => addRun(this.#database, run, key)))
    ids.forEach((id, index) =>
      this.#entries.set(id, { run: runs[index], thread: null, ended: Promise.withResolvers() }),
    )
    this.#working ??= this.#work()
    this.#host.changed()
    return ids
  }

  /** False when the run is not live in this process. */
  cancel(id: number): boolean {
    const entry = this.#entries.get(id)
    if (entry?.thread) entry.thread.cancel()
    else if (entry) this.#end(id, { state: 'cancelled', outcome: null, failure: null })
    return entry !== undefined
  }

  /** Gives nothing for a run that is not live in this process. */
  async whenEnded(id: number): Promise<Ending | undefined> {
    return this.#entries.get(id)?.ended.promise
  }

  /** Stores what could not be stored before, and heeds requests to cancel that are in the history. */
  tend(): void {
    for (const [id, { ending }] of this.unsaved) this.#store(id, ending)
    if (this.size > 0) cancelsAsked(this.#database, this.#owner!.key).forEach(this.cancel, this)
  }

  /** The running study is cancelled and keeps its best. Those that wait are left as interrupted. */
  async close(): Promise<void> {
    this.#closing = true
    for (const [id, { thread }] of this.#entries) {
      if (thread) thread.cancel()
      else this.#end(id, { state: 'interrupted', outcome: null, failure: null })
    }
    await this.#working
    this.tend()
    this.#owner?.release()
  }

  async #work(): Promise<void> {
    // A map's iterator also reaches the entries that are added meanwhile.
    for (const [id, entry] of this.#entries) {
      this.#end(id, await this.#run(id, entry))
      await entry.thread?.close()
    }
    this.#working = null
  }

  async #run(id: number, entry: Entry): Promise<Ending> {
    const { plant, settings, estimatedSeconds } = entry.run
    const clock = startClock(estimatedSeconds)
    const onProgress = (progress: Progress): void => {
      const { candidate } = progress
      if (candidate)
        this.#attempt(() => addCandidate(this.#database, id, JSON.stringify(candidate)))
      this.#host.emit({ type: 'progress', id, progress, ...clock(progress) })
    }
    try {
      entry.thread = this.#host.startThread(threadCount(settings.threads))
    } catch (error) {
      return { state: 'failed', outcome: null, failure: `No thread could be started: ${error}` }
    }
    this.#attempt(() => markRunning(this.#database, id))
    this.#host.changed()
    return entry.thread.run({ plant, settings }, onProgress)
  }

  #end(id: number, ending: Ending): void {
    this.#entries.get(id)!.ended.resolve(ending)
    this.#entries.delete(id)
    if (!this.#store(id, ending)) this.#host.emit({ type: 'runs-changed', ids: [id] })
  }

  #store(id: number, ending: Ending): boolean {
    const reason = this.#attempt(() => endRun(this.#database, id, ending))
    if (reason) this.unsaved.set(id, { ending, reason })
    else this.unsaved.delete(id)
    this.#host.changed()
    return !reason
  }

  /** A history that cannot be written must not stop a study. Gives the reason, or null on success. */
  #attempt(write: () => void): string | null {
    try {
      write()
      return null
    } catch (error) {
      return (error as Error).message
    }
  }
}
