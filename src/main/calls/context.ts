import type { History } from '../history/history.ts'
import type { ServiceEvent } from '../service.ts'
import type { CallContext } from './call.ts'

const REPORT_EVERY_MS = 100

/** A context whose progress is thinned out to what a person can follow. */
export function callContext(
  history: () => History,
  emit: (event: ServiceEvent) => void,
): CallContext {
  let last = { label: '', time: 0, fraction: 0 }
  return {
    get history() {
      return history()
    },
    progress(label, fraction) {
      const time = performance.now()
      const isNews = label !== last.label || (fraction >= 1 && last.fraction < 1)
      if (!isNews && time - last.time < REPORT_EVERY_MS) return
      last = { label, time, fraction }
      emit({ type: 'task', label, fraction })
    },
  }
}
