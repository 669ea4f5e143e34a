/** Data from the service that keeps itself current. */
import { onScopeDispose, shallowRef, watch, type ShallowRef } from 'vue'
import { onEvent } from '../service.ts'

interface Loaded<T> {
  value: ShallowRef<T | undefined>
  error: ShallowRef<unknown>
}

/**
 * Calls `load` with the input now, whenever the input changes, and whenever `concerns` says that
 * changed runs matter. One call is under way at a time, so a burst of changes costs two calls.
 */
export function useLoaded<Input, T>(
  input: () => Input,
  load: (input: Input) => Promise<T>,
  concerns: (ids: number[]) => boolean = () => true,
): Loaded<T> {
  const value = shallowRef<T>()
  const error = shallowRef<unknown>(null)
  let busy = false
  let stale = false

  async function refresh(): Promise<void> {
    stale = true
    if (busy) return
    busy = true
    while (stale) {
      stale = false
      try {
        value.value = await load(input())
        error.value = null
      } catch (thrown) {
        error.value = thrown
      }
    }
    busy = false
  }

  watch(input, refresh, { immediate: true })
  const unsubscribe = onEvent((event) => {
    if (event.type === 'runs-changed' && (event.ids.length === 0 || concerns(event.ids)))
      void refresh()
    if (event.type === 'connection' && event.connected) void refresh()
  })
  onScopeDispose(unsubscribe, true)
  return { value, error }
}
