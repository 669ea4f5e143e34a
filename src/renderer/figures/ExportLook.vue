<!-- An export's size, type and lines. -->
<script setup lang="ts">
import { computed } from 'vue'
import { LEGEND_PLACES, PRESETS, type Preset } from '../../core/figures/choices.ts'
import type { Figure } from '../../core/figures/figure.ts'
import { pageOf, type ExportSettings } from '../../core/figures/settings.ts'
import { formatNumber } from '../../core/text/format.ts'

const props = defineProps<{ figure: Figure }>()
const settings = defineModel<ExportSettings>({ required: true })

const page = computed(() =>
  pageOf(props.figure, { ...settings.value, width: null, fontSize: null }),
)
const preset = computed({
  get: () => page.value.preset,
  set: (preset: Preset) => (settings.value = { ...settings.value, preset, width: null }),
})
const lengths = computed(
  () =>
    [
      { key: 'width', title: 'Width (mm)', hint: formatNumber(page.value.width) },
      { key: 'height', title: 'Height (mm)', hint: 'Auto' },
      { key: 'fontSize', title: 'Text (pt)', hint: String(page.value.fontSize) },
    ] as const,
)

const typed = (event: Event): number | null =>
  (event.target as HTMLInputElement).valueAsNumber || null
const sentence = (key: string): string => key[0].toUpperCase() + key.slice(1).replace('-', ' ')
</script>

<template>
  <div class="look">
    <label class="field double">
      <span>Preset</span>
      <select v-model="preset">
        <option v-for="({ title }, key) in PRESETS" :key :value="key">{{ title }}</option>
      </select>
    </label>
    <label class="field">
      <span>Font</span>
      <select v-model="settings.font">
        <option value="times">Times</option>
        <option value="helvetica">Helvetica</option>
      </select>
    </label>
    <label v-for="{ key, title, hint } in lengths" :key class="field">
      <span>{{ title }}</span>
      <input
        type="number"
        step="any"
        :value="settings[key]"
        :placeholder="hint"
        @change="settings[key] = typed($event)"
      />
    </label>
    <label class="field double">
      <span>Legend</span>
      <select v-model="settings.legend">
        <option v-for="place in LEGEND_PLACES" :key="place" :value="place">
          {{ sentence(place) }}
        </option>
      </select>
    </label>
    <label class="field">
      <span>Lines (pt)</span>
      <input
        type="number"
        min="0.1"
        step="0.1"
        :value="settings.lineWidth"
        @change="settings.lineWidth = typed($event) ?? settings.lineWidth"
      />
    </label>
    <label class="check double"
      ><input v-model="settings.greyscale" type="checkbox" />Safe in greyscale</label
    >
    <label class="check"><input v-model="settings.grid" type="checkbox" />Grid</label>
  </div>
</template>

<style scoped>
.look {
  display: grid;
  grid-template-columns: repeat(3, minmax(0, 1fr));
  gap: 10px 8px;
}

.double {
  grid-column: span 2;
}
</style>
