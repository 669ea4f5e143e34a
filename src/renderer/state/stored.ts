/** Values that outlive the window, kept among the service's preferences. */
import { ref, watch, type Ref } from 'vue'
import type { ZodType } from 'zod'
import { onEvent, service } from '../service.ts'
import { notifyError } from './toasts.ts'

const loading: Promise<void>[] = []

/** A ref that starts as `initial`, takes the stored value if that fits `schema`, and saves each change. */
export function storedRef<T>(key: string, schema: ZodType<T>, initial: T): Ref<T> {
  const state = ref(initial) as Ref<T>
  let failing = false

  async function save(): Promise<void> {
    try {
      await service.setPreference({ key, value: state.value })
      failing = false
    } catch (error) {
      if (!failing) notifyError(error)
      failing = true
    }
  }

  async function load(): Promise<void> {
    const stored = schema.safeParse(await service.getPreference({ key }))
    if (stored.success) state.value = stored.data
    watch(state, save, { deep: true })
    onEvent((event) => event.type === 'connection' && event.connected && failing && void save())
  }

  loading.push(load())
  return state
}

/** Settles once every stored value has been read. */
export async function storedValuesLoaded(): Promise<void> {
  await Promise.all(loading)
}
