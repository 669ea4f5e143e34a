/** The plotting library is large, so it loads with the first plot and not with the window. */
import { defineAsyncComponent } from 'vue'

export const FigureView = defineAsyncComponent(() => import('./figures/FigureView.vue'))
export const RunFigure = defineAsyncComponent(() => import('./figures/RunFigure.vue'))
