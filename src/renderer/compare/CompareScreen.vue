<script setup lang="ts">
import { computed, watch } from 'vue'
import { LIMITS } from '../../core/limits.ts'
import { compareRuns } from '../../core/run/compare.ts'
import AppIcon from '../controls/AppIcon.vue'
import EmptyState from '../controls/EmptyState.vue'
import ErrorNotice from '../controls/ErrorNotice.vue'
import MenuButton from '../controls/MenuButton.vue'
import FigureTabs from '../run/FigureTabs.vue'
import { service } from '../service.ts'
import { saveFile } from '../state/actions.ts'
import { isActive } from '../state/activity.ts'
import { compared, isCompared, toggleCompared } from '../state/compared.ts'
import { useLoaded } from '../state/loaded.ts'
import { usePlotHeight, useTitle } from '../state/window.ts'
import DifferenceTable from './DifferenceTable.vue'
import { loadEntries } from './entries.ts'
import FunctionList from './FunctionList.vue'
import RatioList from './RatioList.vue'
import RunPicker from './RunPicker.vue'

useTitle(() => 'Compare')

const { value: loaded, error } = useLoaded(
  () => compared.value,
  loadEntries,
  (ids) => compared.value.some(({ id }) => ids.includes(id)),
)
watch(loaded, () => loaded.value?.gone.filter(isCompared).forEach(toggleCompared))

const entries = computed(() => loaded.value?.entries ?? [])
const ended = computed(() => entries.value.filter(({ run }) => !isActive(run)))
const drawn = computed(() => ended.value.slice(0, LIMITS.figureRuns))
const sources = computed(() => drawn.value.map(({ source }) => source))
const runs = computed(() => [...new Set(ended.value.map(({ run }) => run))])
const comparison = computed(() => (runs.value.length > 1 ? compareRuns(runs.value) : null))
const warnings = computed(() => [
  ...(comparison.value?.warnings ?? []),
  ...(ended.value.length > drawn.value.length
    ? [`The figures show the first ${drawn.value.length}; the tables show all.`]
    : []),
])
const roomy = usePlotHeight(252)
const height = computed(() => roomy.value - (warnings.value.length > 0 ? 50 : 0))

const exports = computed(() => {
  const ids = runs.value.map(({ id }) => id)
  return [
    [
      { label: 'Table', hint: 'LaTeX', perform: () => saveFile(service.exportTable({ ids })) },
      {
        label: 'Bundle',
        hint: 'to share the runs',
        perform: () => saveFile(service.exportBundle({ ids })),
      },
    ],
  ]
})
</script>

<template>
  <div class="page">
    <header>
      <h1 class="grow">Compare</h1>
      <button v-if="compared.length > 0" class="quiet" @click="compared = []">Untick all</button>
      <MenuButton v-if="runs.length > 0" :groups="exports"
        >Export<AppIcon name="down"
      /></MenuButton>
    </header>
    <ErrorNotice :error="error" />
    <div class="columns">
      <RunPicker />
      <div v-if="entries.length > 0" class="results">
        <p v-if="warnings.length > 0" class="notice warning row whole" role="status">
          <AppIcon name="warning" />{{ warnings.join(' ') }}
        </p>
        <FigureTabs :sources="sources" :runs="drawn.map(({ run }) => run)" :height="height">
          <EmptyState title="Nothing to draw yet"
            >Figures appear as the ticked runs end with a result.</EmptyState
          >
        </FigureTabs>
        <RatioList :entries="entries" :comparable="!comparison?.plantsDiffer" />
        <DifferenceTable v-if="comparison" class="whole" :runs="runs" :comparison="comparison" />
        <FunctionList class="whole" :entries="drawn" />
      </div>
      <div v-else-if="loaded" class="card">
        <EmptyState title="Tick runs to compare them">
          Their domains, functions and searches are laid over one another. Candidates from inside a
          search can be ticked on their run’s page.
        </EmptyState>
      </div>
    </div>
  </div>
</template>

<style scoped>
.columns {
  display: grid;
  grid-template-columns: 250px minmax(0, 1fr);
  align-items: start;
  gap: 14px;
}

.results {
  display: grid;
  grid-template-columns: minmax(0, 1fr) 270px;
  gap: 14px;
}

.whole {
  grid-column: 1 / -1;
}

@media (width < 1100px) {
  .results {
    grid-template-columns: minmax(0, 1fr);
  }
}
</style>
