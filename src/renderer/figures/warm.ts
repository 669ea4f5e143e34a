import { service } from '../service.ts'

/** Starts the figures' thread and loads the plot code once the window is idle, ahead of the first figure. */
export function warmFigures(): void {
  // Whatever fails here fails again for the first figure, which reports it.
  const whenIdle = window.requestIdleCallback ?? setTimeout
  whenIdle(() => void Promise.allSettled([service.prepareFigures({}), import('./RunFigure.vue')]))
}
