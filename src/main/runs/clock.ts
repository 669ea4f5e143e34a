import type { Progress } from '../../core/run/context.ts'

/** Below this share of a stage, its pace says little. */
const TELLING_FRACTION = 0.03

/**
 * Times a run from now. What remains is the longer of two guesses: the rest of this stage at its
 * pace so far, and the rest of the time that was estimated beforehand. Null when neither says anything.
 */
export function startClock(
  estimatedSeconds: number,
  now: () => number = () => performance.now() / 1000,
): (progress: Progress) => { elapsed: number; remaining: number | null } {
  const start = now()
  let current = { stage: '', since: start }
  return ({ stage, fraction }) => {
    const time = now()
    if (stage !== current.stage) current = { stage, since: time }
    const pace = fraction >= TELLING_FRACTION ? (time - current.since) / fraction : 0
    const remaining = Math.max(pace * (1 - fraction), estimatedSeconds - (time - start))
    return { elapsed: time - start, remaining: remaining > 0 ? remaining : null }
  }
}
