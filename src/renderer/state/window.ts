import { computed, ref, watchEffect, type ComputedRef } from 'vue'

const windowHeight = ref(innerHeight)
addEventListener('resize', () => (windowHeight.value = innerHeight))

/** The height for a plot that fills the window, less the pixels that the rest of its screen takes. */
export function usePlotHeight(taken: number): ComputedRef<number> {
  return computed(() => Math.max(280, Math.min(860, windowHeight.value - taken)))
}

export function useTitle(title: () => string): void {
  watchEffect(() => (document.title = `${title()} · Basin`))
}
