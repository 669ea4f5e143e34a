import { onBeforeUnmount, ref, shallowRef, watch, type Ref, type ShallowRef } from 'vue'

interface Latest<Answer> {
  /** The last good answer, which stays while the next is awaited. */
  answer: ShallowRef<Answer | null>
  error: ShallowRef<unknown>
  busy: Ref<boolean>
  refresh(): Promise<void>
}

/**
 * Asks whenever the question changes, one at a time: those that come and go meanwhile are skipped, so
 * a dragged slider never queues up work. Null asks nothing.
 */
export function useLatest<Question, Answer>(
  question: () => Question | null,
  ask: (question: Question) => Promise<Answer>,
): Latest<Answer> {
  const answer = shallowRef<Answer | null>(null)
  const error = shallowRef<unknown>(null)
  const busy = ref(false)
  let stale = false

  async function refresh(): Promise<void> {
    stale = true
    if (busy.value) return
    busy.value = true
    for (let asked; stale && (asked = question()) !== null;) {
      stale = false
      try {
        answer.value = await ask(asked)
        error.value = null
      } catch (thrown) {
        error.value = thrown
      }
    }
    busy.value = false
  }

  watch(() => JSON.stringify(question()), refresh, { immediate: true })
  onBeforeUnmount(() => (stale = false))
  return { answer, error, busy, refresh }
}
