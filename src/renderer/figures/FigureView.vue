<!-- A figure with its toolbar and notes. The default slot adds to the toolbar; `controls` goes below it. -->
<script setup lang="ts">
import { defineAsyncComponent, shallowRef } from 'vue'
import type { Spot } from '../../core/figures/draw/probe.ts'
import type { Figure } from '../../core/figures/figure.ts'
import type { FigureRequest } from '../../core/figures/request.ts'
import AppIcon from '../controls/AppIcon.vue'
import FigureCanvas from './FigureCanvas.vue'
import { about, useZoom, ZOOM_STEP } from './zoom.ts'

const ExportDialog = defineAsyncComponent(() => import('./ExportDialog.vue'))

const props = defineProps<{
  figure: Figure
  /** Of the plot, in pixels. By default it follows from the width. */
  height?: number
  /** Allows export. It names the file, and the settings are kept under it. */
  exportKey?: string
  /** What the figure was made from, to be kept with its settings. */
  request?: FigureRequest
}>()
const emit = defineEmits<{ pick: [spot: Spot] }>()

const { figure: zoomed, edits, active, show, reset } = useZoom(() => props.figure)
const zoom = (factor: number): void => show(about(0.5, factor), about(0.5, factor))

/** The figure as it was when the dialog opened, so that a live one holds still in it. */
const exported = shallowRef<Figure | null>(null)
</script>

<template>
  <div class="figure-view">
    <div class="row toolbar">
      <div class="row wrap grow"><slot /></div>
      <div class="row buttons">
        <button v-if="active" type="button" class="quiet small" @click="reset">Reset view</button>
        <button
          type="button"
          class="quiet small icon"
          aria-label="Zoom in"
          title="Zoom in (Ctrl + wheel; drag to pan)"
          @click="zoom(1 / ZOOM_STEP)"
        >
          <AppIcon name="plus" />
        </button>
        <button
          type="button"
          class="quiet small icon"
          aria-label="Zoom out"
          title="Zoom out"
          @click="zoom(ZOOM_STEP)"
        >
          <AppIcon name="minus" />
        </button>
        <button v-if="exportKey" type="button" class="quiet small" @click="exported = figure">
          <AppIcon name="download" />Export figure
        </button>
      </div>
    </div>
    <slot name="controls" />
    <FigureCanvas
      :figure="zoomed"
      :height
      @pick="emit('pick', $event)"
      @show="show"
      @reset="reset"
    />
    <div aria-live="polite">
      <p v-for="note in figure.notes" :key="note" class="muted small note">{{ note }}</p>
    </div>
    <ExportDialog
      v-if="exported && exportKey"
      :figure="exported"
      :name="exportKey"
      :request
      :zoom="edits"
      @close="exported = null"
    />
  </div>
</template>

<style scoped>
.figure-view {
  display: flex;
  flex-direction: column;
  gap: 4px;
  min-width: 0;
}

.toolbar {
  align-items: flex-start;
}

.toolbar > .wrap {
  gap: 4px 12px;
  min-height: 26px;
}

.buttons {
  flex: none;
  gap: 0;
}

.note {
  overflow-wrap: anywhere;
}
</style>
