import { onScopeDispose, shallowRef, watch, type ShallowRef } from 'vue'

/** Follows `source`, but changes at most once in `milliseconds`. The last change is never lost. */
export function useThrottled<T>(source: () => T, milliseconds: number): ShallowRef<T> {
  const value = shallowRef(source()) as ShallowRef<T>
  let timer: ReturnType<typeof setTimeout> | undefined
  let changedAt = -Infinity

  function update(): void {
    timer = undefined
    changedAt = performance.now()
    value.value = source()
  }

  watch(source, () => (timer ??= setTimeout(update, changedAt + milliseconds - performance.now())))
  onScopeDispose(() => clearTimeout(timer))
  return value
}
