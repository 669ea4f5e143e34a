<!-- Every figure that these runs can give, one tab each. -->
<script setup lang="ts">
import { computed, ref } from 'vue'
import { figureKinds, type FigureKind } from '../../core/figures/kinds.ts'
import type { FigureSource } from '../../core/figures/request.ts'
import type { Run } from '../../main/service.ts'
import TabStrip from '../controls/TabStrip.vue'
import { RunFigure } from '../plots.ts'

const { runs, height } = defineProps<{ sources: FigureSource[]; runs: Run[]; height: number }>()

/** So that all tabs fit on one line. */
const SHORT_TITLES: Partial<Record<FigureKind, string>> = {
  paper: 'Overview',
  function: 'Function L',
  ndd: 'Where L falls',
}

const SLIDERS_HEIGHT = 56
const plotHeight = computed(
  () =>
    height - (runs.some(({ plant }) => Object.keys(plant.states).length > 2) ? SLIDERS_HEIGHT : 0),
)

const tabs = computed(() =>
  figureKinds(runs).map(({ kind, title }) => ({ key: kind, title: SHORT_TITLES[kind] ?? title })),
)
const wanted = ref<FigureKind>()
const kind = computed({
  get: () => (tabs.value.find(({ key }) => key === wanted.value) ?? tabs.value[0]).key,
  set: (chosen) => (wanted.value = chosen),
})
</script>

<template>
  <section class="card" aria-label="Figures">
    <TabStrip v-if="tabs.length > 0" v-model="kind" label="Figures" :tabs="tabs">
      <div :style="{ minHeight: `${height}px` }">
        <RunFigure :key="kind" :sources="sources" :kind="kind" :height="plotHeight" />
      </div>
    </TabStrip>
    <slot v-else />
  </section>
</template>

<style scoped>
.card {
  padding: 0;
}
</style>
