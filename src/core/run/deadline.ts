/** Shares a time limit, or the moment after a cancellation, between the search and the proof. */
import type { Context } from './context.ts'

/** The share of the time limit by which each part must end, and the seconds it gets after a cancellation. */
const PARTS = {
  search: { share: 0.5, grace: 0 },
  controller: { share: 0.7, grace: 0.15 },
  proof: { share: 0.97, grace: 0.45 },
}

export class Deadline {
  private readonly context: Context
  private readonly limit: number
  private readonly started = performance.now() / 1000
  private cancelledAt = Infinity

  constructor(context: Context, limit: number | null) {
    this.context = context
    this.limit = limit ?? Infinity
  }

  /** Why this part must stop now, or null. */
  over(part: keyof typeof PARTS): 'cancelled' | 'time-limit' | null {
    const now = performance.now() / 1000
    if (this.cancelledAt === Infinity && this.context.cancelled()) this.cancelledAt = now
    if (now >= this.cancelledAt + PARTS[part].grace) return 'cancelled'
    return now >= this.started + PARTS[part].share * this.limit ? 'time-limit' : null
  }
}
