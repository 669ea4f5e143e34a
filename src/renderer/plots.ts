/** The plotting library is large, so it loads after the window: when that is idle, or with the first plot. */
import { defineAsyncComponent } from 'vue'

export const FigureView = defineAsyncComponent(() => import('./figures/FigureView.vue'))
export const RunFigure = defineAsyncComponent(() => import('./figures/RunFigure.vue'))
