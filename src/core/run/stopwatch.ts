import type { Context } from './context.ts'
import type { Result, Stage } from './result.ts'

/** Times the stages of a study by their progress reports: each lasts until another one reports. */
export function withStopwatch(host: Context): { context: Context; seconds(): Result['seconds'] } {
  const began = performance.now()
  const spent: Partial<Record<Stage, number>> = {}
  let stage: Stage | null = null
  let since = began
  const lap = (): void => {
    if (!stage) return
    const now = performance.now()
    spent[stage] = (spent[stage] ?? 0) + (now - since) / 1000
    since = now
  }
  return {
    context: {
      pool: host.pool,
      cancelled: () => host.cancelled(),
      report(progress) {
        lap()
        stage = progress.stage
        host.report(progress)
      },
    },
    seconds() {
      lap()
      return { total: (performance.now() - began) / 1000, ...spent }
    },
  }
}
