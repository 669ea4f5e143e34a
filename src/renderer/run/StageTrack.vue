<!-- The stages of a study, with how far the present one has come. -->
<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import type { Stage } from '../../core/run/result.ts'
import type { Settings } from '../../core/run/settings.ts'
import { STAGE_NAMES } from '../words.ts'

const { settings, stage, fraction } = defineProps<{
  settings: Settings
  stage?: Stage
  fraction: number
}>()

const stages = computed((): Stage[] => {
  if (settings.method === 'sampled') return ['search', 'controller', 'simulation']
  return [
    'search',
    'controller',
    'proof',
    ...(settings.grow ? (['growth', 'ceiling'] as const) : []),
    'simulation',
  ]
})

/** Search and proof take turns, so a stage can be behind the present one and yet have been visited. */
const furthest = ref(-1)
watch(
  () => stage,
  () => (furthest.value = Math.max(furthest.value, stage ? stages.value.indexOf(stage) : -1)),
  { immediate: true },
)
</script>

<template>
  <ol class="plain-list" aria-label="Stages">
    <li
      v-for="(each, index) in stages"
      :key="each"
      :aria-current="each === stage ? 'step' : undefined"
    >
      <label>
        <span class="row">
          {{ STAGE_NAMES[each] }}
          <span v-if="each === stage" class="small">{{ Math.floor(100 * fraction) }} %</span>
        </span>
        <progress :value="each === stage ? fraction : Number(index <= furthest)" />
      </label>
    </li>
  </ol>
</template>

<style scoped>
ol {
  display: flex;
  gap: 8px;
  margin: 0;
}

li {
  flex: 1;
  color: var(--muted);
  font-size: 13px;
  font-variant-numeric: tabular-nums;
}

li[aria-current] {
  color: var(--accent);
  font-weight: 600;
}

progress {
  display: block;
  margin-top: 4px;
}

li:not([aria-current]) progress {
  opacity: 0.45;
}
</style>
