<!-- One run: its progress while it is under way, then its result, or why it has none. -->
<script setup lang="ts">
import EmptyState from '../controls/EmptyState.vue'
import { service } from '../service.ts'
import { isActive } from '../state/activity.ts'
import { useLoaded } from '../state/loaded.ts'
import { useTitle } from '../state/window.ts'
import { runName } from '../words.ts'
import ProgressView from './ProgressView.vue'
import ResultView from './ResultView.vue'
import RunHeader from './RunHeader.vue'

const { id } = defineProps<{ id: number }>()

const { value: run, error } = useLoaded(
  () => id,
  () => service.getRun({ id }),
  (ids) => ids.includes(id),
)
useTitle(() => (run.value ? `${run.value.project} · ${runName(run.value)}` : `Run ${id}`))
</script>

<template>
  <div class="page">
    <template v-if="error">
      <h1 class="unseen">Run {{ id }}</h1>
      <EmptyState title="This run cannot be shown">
        {{ (error as Error).message }}
        <template #actions
          ><RouterLink class="button" to="/history">Go to the history</RouterLink></template
        >
      </EmptyState>
    </template>
    <template v-else-if="run">
      <RunHeader :run="run" />
      <ProgressView v-if="isActive(run)" :run="run" />
      <ResultView v-else :run="run" />
    </template>
  </div>
</template>
