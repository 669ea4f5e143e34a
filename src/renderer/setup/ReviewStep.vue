<script setup lang="ts">
import { computed } from 'vue'
import type { Problem } from '../../core/errors.ts'
import type { Settings } from '../../core/run/settings.ts'
import PlantSummary from '../run/PlantSummary.vue'
import SettingsSummary from '../run/SettingsSummary.vue'
import { SETTING_NAMES } from '../settings-text.ts'
import { stepOf } from './check.ts'
import { checked } from './current.ts'
import { problemText } from './problem-text.ts'

const ready = computed(() => checked.value.problems.length === 0)

function placeText(problem: Problem): string {
  const [table, name] = problem.path
  const setting = SETTING_NAMES[table as keyof Settings]
  const field = setting ? [setting, name].filter(Boolean).join(' ') : name
  return [stepOf(problem).title, field].filter(Boolean).join(', ')
}
</script>

<template>
  <section v-if="!ready">
    <h2>To do before it can run</h2>
    <ul class="plain-list stack">
      <li v-for="(problem, index) in checked.problems" :key="index" class="notice">
        <RouterLink :to="`/setup/${stepOf(problem).key}`">{{ placeText(problem) }}</RouterLink>:
        {{ problemText(problem) }}
      </li>
    </ul>
  </section>
  <template v-else-if="checked.plant">
    <section>
      <h2>{{ checked.plant.name }}</h2>
      <PlantSummary :file="checked.plant.file" />
    </section>
    <section v-for="(settings, index) in checked.settings" :key="index">
      <h2>
        {{
          checked.settings.length > 1
            ? `Run ${index + 1} of ${checked.settings.length}`
            : 'Settings'
        }}
      </h2>
      <SettingsSummary class="settings" :settings="settings" />
    </section>
  </template>
</template>

<style scoped>
.settings {
  grid-template-columns: auto minmax(0, 1fr) auto minmax(0, 1fr);
}

.settings :deep(dd) {
  text-align: left;
}
</style>
