/** Short messages at the foot of the window. */
import { shallowRef } from 'vue'
import { InputError } from '../../core/errors.ts'

export interface Toast {
  key: number
  text?: string
  error?: unknown
  action?: { label: string; perform(): unknown }
}

const MOST_SHOWN = 3
const READING_TIME = 5_000
const ACTING_TIME = 20_000

export const toasts = shallowRef<Toast[]>([])
let lastKey = 0

function show(toast: Omit<Toast, 'key'>): number {
  toasts.value = [...toasts.value, { ...toast, key: ++lastKey }].slice(-MOST_SHOWN)
  return lastKey
}

export function dismiss(key: number): void {
  toasts.value = toasts.value.filter((toast) => toast.key !== key)
}

export function notify(text: string, action?: Toast['action']): number {
  const key = show({ text, action })
  setTimeout(() => dismiss(key), action ? ACTING_TIME : READING_TIME + 40 * text.length)
  return key
}

/** Stays until it is dismissed. A fault, unlike bad input, also goes to the console. */
export function notifyError(error: unknown): void {
  if (!(error instanceof InputError)) console.error(error)
  show({ error })
}
