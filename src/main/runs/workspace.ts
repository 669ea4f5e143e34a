/** An open history with its queue, kept in step with what other processes do to the same file. */
import { InputError } from '../../core/errors.ts'
import { History } from '../history/history.ts'
import { followChanges, markInterrupted } from '../history/lifecycle.ts'
import { RunQueue, type QueueHost } from './queue.ts'

const LOOK_EVERY_MS = 300

export class Workspace {
  readonly history: History
  readonly queue: RunQueue
  readonly #emit: QueueHost['emit']
  readonly #changes: () => number[]
  readonly #timer: NodeJS.Timeout

  constructor(path: string, host: Omit<QueueHost, 'changed'>) {
    this.history = new History(path)
    this.#emit = host.emit
    this.#changes = followChanges(this.history.database)
    this.queue = new RunQueue(this.history.database, { ...host, changed: () => this.announce() })
    this.#look()
    this.#timer = setInterval(() => this.#look(), LOOK_EVERY_MS).unref()
  }

  /** Tells the listeners which runs have changed since they were last told. */
  announce(): void {
    quietly(() => {
      const ids = this.#changes()
      if (ids.length > 0) this.#emit({ type: 'runs-changed', ids })
    })
  }

  async close(): Promise<void> {
    clearInterval(this.#timer)
    await this.queue.close()
    this.history.database.close()
  }

  #look(): void {
    quietly(() => markInterrupted(this.history.database))
    quietly(() => this.queue.tend())
    this.announce()
  }
}

/** Nobody waits for this work. A history that is full or damaged is reported by the next call on it. */
function quietly(work: () => void): void {
  try {
    work()
  } catch (error) {
    if (!(error instanceof InputError)) throw error
  }
}
