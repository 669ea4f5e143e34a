<!-- The main settings, and every other that differs from its default. -->
<script setup lang="ts">
import { computed } from 'vue'
import type { Settings } from '../../core/run/settings.ts'
import { SETTING_NAMES, settingText } from '../settings-text.ts'
import { DEFAULT_SETTINGS } from '../setup/search-draft.ts'

const { settings } = defineProps<{ settings: Settings }>()

const keys = computed(() => {
  const main = ['method', 'seed', ...(settings.lyapunov === null ? ['degree', 'optimizer'] : [])]
  return (Object.keys(SETTING_NAMES) as (keyof Settings)[]).filter(
    (key) => main.includes(key) || settings[key] !== DEFAULT_SETTINGS[key],
  )
})
</script>

<template>
  <dl class="facts">
    <template v-for="key in keys" :key="key">
      <dt>{{ SETTING_NAMES[key] }}</dt>
      <dd>{{ settingText(settings, key) }}</dd>
    </template>
  </dl>
</template>
