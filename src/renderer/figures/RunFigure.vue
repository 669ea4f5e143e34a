<!-- Fetches and draws a figure of runs or candidates, with the controls that it offers. -->
<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import type { Spot } from '../../core/figures/draw/probe.ts'
import { SIMULATED } from '../../core/figures/kinds.ts'
import { figureName, figureRequestSchema } from '../../core/figures/request.ts'
import type { FigureKind, FigureRequest, FigureSource } from '../../core/figures/request.ts'
import { equilibriumOf } from '../../core/plant/plant.ts'
import ErrorNotice from '../controls/ErrorNotice.vue'
import { service } from '../service.ts'
import { useLoaded } from '../state/loaded.ts'
import FigureView from './FigureView.vue'
import { readKept } from './kept.ts'
import SliceControls from './SliceControls.vue'
import StartControls from './StartControls.vue'
import type { View } from './view.ts'

const props = defineProps<{ sources: FigureSource[]; kind: FigureKind; height?: number }>()

const view = defineModel<View>('view', { default: () => ({}) })
const emit = defineEmits<{ open: [kind: FigureKind] }>()

/** Older starts give way to new ones beyond this many. */
const MOST_STARTS = 30

const name = computed(() => figureName(props))
const request = ref<FigureRequest | null>(null)

function choose(chosen: View): void {
  view.value = { ...view.value, ...chosen }
  Object.assign(request.value!, chosen)
}

// A figure that was exported comes back with the slice and the trajectories that it had then,
// unless the user has chosen a slice in another tab.
watch(
  name,
  async (wanted) => {
    request.value = null
    const kept = await readKept(wanted)
    const { sources, kind } = props
    const fresh = { ...figureRequestSchema.parse({ sources: [{ id: 0 }], kind }), sources }
    const { axes, point, states, colourBySteps, noise, starts } = kept?.request ?? fresh
    if (wanted === name.value)
      request.value = { ...fresh, axes, point, states, colourBySteps, noise, starts, ...view.value }
  },
  { immediate: true },
)

const {
  value: answer,
  error,
  busy,
} = useLoaded(
  () => request.value ?? undefined,
  async (asked) => ({ name: figureName(asked), ...(await service.getFigure(asked)) }),
  (ids) => props.sources.some(({ id }) => ids.includes(id)),
)
const shown = computed(() => (answer.value?.name === name.value ? answer.value : null))

/** Verdicts stand by the fields for a start, and not among the notes. */
const figure = computed(() => {
  const { figure, verdicts } = shown.value!
  const notes = figure.notes?.filter((note) => verdicts.every(({ text }) => text !== note))
  return { ...figure, notes }
})

function start(state: number[]): void {
  const others = request.value!.starts.filter((other) => String(other) !== String(state))
  choose({ starts: [...others, state].slice(-MOST_STARTS) })
}

function pick({ panel, x, y }: Spot): void {
  if (!shown.value?.offers.starts || !request.value) return
  const { x: across, y: up } = shown.value.figure.panels[panel]
  if (across.state === undefined && up.state === undefined) return
  const { states } = shown.value
  start(
    (request.value.point ?? equilibriumOf(states)).map((held, i) =>
      i === across.state ? x : i === up.state ? y : held,
    ),
  )
}

/** A panel of the grid of pairs opens at full size. */
function enlarge({ panel }: Spot): void {
  const { x, y } = shown.value!.figure.panels[panel]
  choose({ axes: [x.state!, y.state!] })
  emit('open', 'domain')
}
</script>

<template>
  <div class="run-figure" :aria-busy="busy || (!shown && !error)">
    <ErrorNotice :error="busy ? null : error" />
    <FigureView
      v-if="shown && request"
      :key="name"
      :figure
      :height
      :export-key="name"
      :request
      @pick="kind === 'pairs' ? enlarge($event) : pick($event)"
    >
      <label v-if="shown.offers.colourBySteps" class="check">
        <input v-model="request.colourBySteps" type="checkbox" />Colour by steps
      </label>
      <label v-if="shown.offers.against" class="check">
        <input
          v-model="request.against"
          type="checkbox"
          :true-value="shown.offers.against"
          :false-value="null"
        />
        Beside L = {{ shown.offers.against.replace('^2', '²') }}
      </label>
      <select
        v-if="shown.offers.noise && (SIMULATED.includes(kind) || request.starts.length > 0)"
        v-model="request.noise"
        class="small"
        aria-label="Noise"
      >
        <option value="uniform">Uniform noise</option>
        <option value="worst-case">Worst-case noise</option>
      </select>
      <button
        v-if="request.starts.length > 0"
        type="button"
        class="small"
        @click="choose({ starts: [] })"
      >
        Clear trajectories
      </button>
      <span v-else-if="shown.offers.starts && kind !== 'pairs'" class="muted small"
        >Click to check a start</span
      >
      <span v-if="kind === 'pairs'" class="muted small">Click a panel to enlarge it</span>
      <template v-if="shown.offers.slice" #controls>
        <SliceControls :request :answer="shown" @choose="choose" />
      </template>
    </FigureView>
    <p
      v-else-if="busy || !error"
      class="muted waiting"
      role="status"
      :style="{ height: `${(height ?? 300) + 34}px` }"
    >
      Drawing…
    </p>
    <StartControls
      v-if="shown?.offers.starts && request"
      :states="shown.states"
      :verdicts="shown.verdicts"
      @start="start"
    />
  </div>
</template>

<style scoped>
.run-figure {
  min-width: 0;
}

.run-figure[aria-busy='true'] :deep(.figure-canvas) {
  opacity: 0.55;
  transition: opacity 0.2s 0.4s;
}

.waiting {
  display: grid;
  place-items: center;
}
</style>
