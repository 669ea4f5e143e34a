<!-- An export's titles, labels, ranges and legend entries. -->
<script setup lang="ts">
import { computed, ref } from 'vue'
import { legendEntries } from '../../core/figures/draw/legend.ts'
import type { Figure, Label } from '../../core/figures/figure.ts'
import { labelText } from '../../core/figures/label.ts'
import type { ExportSettings } from '../../core/figures/settings.ts'

const props = defineProps<{ figure: Figure }>()
const settings = defineModel<ExportSettings>({ required: true })

const index = ref(0)
const panel = computed(() => props.figure.panels[index.value])
const edits = computed(() => settings.value.panels[index.value])
const names = computed(() => new Map(settings.value.legendText))
const entries = computed(() => [...legendEntries(props.figure).keys()])

const field = (event: Event): HTMLInputElement => event.target as HTMLInputElement
const rangeOf = (side: 'x' | 'y'): [number, number] =>
  edits.value[`${side}Range`] ?? panel.value[side].range

/** An end as it is shown: to a thousandth of the range. */
function shownEnd(side: 'x' | 'y', end: number): number {
  const range = rangeOf(side)
  const magnitude = Math.log10(Math.abs(range[end]) / Math.abs(range[1] - range[0]) || 1)
  return Number(range[end].toPrecision(Math.min(15, 4 + Math.max(0, Math.ceil(magnitude)))))
}

/** An emptied field goes back to the figure's own end. */
function setEnd(side: 'x' | 'y', end: number, event: Event): void {
  const typed = field(event).valueAsNumber
  const range: [number, number] = [...rangeOf(side)]
  range[end] = Number.isNaN(typed) ? panel.value[side].range[end] : typed
  edits.value[`${side}Range`] = range
}

function rename(name: Label, event: Event): void {
  settings.value.legendText = [...new Map(names.value).set(name, field(event).value)]
}
</script>

<template>
  <div class="row">
    <h3 class="grow">Axes</h3>
    <select v-if="figure.panels.length > 1" v-model="index" class="small" aria-label="Panel">
      <option v-for="({ y }, i) in figure.panels" :key="i" :value="i">
        Panel {{ i + 1 }}: {{ labelText(y.label) }}
      </option>
    </select>
  </div>
  <label class="field">
    <span>Title</span>
    <input :value="edits.title ?? panel.title" @input="edits.title = field($event).value" />
    <small>Mathematics goes between dollar signs: $\theta_1$, $x^2$.</small>
  </label>
  <div v-for="side in ['x', 'y'] as const" :key="side" class="axis">
    <label class="field">
      <span>{{ side === 'x' ? 'Horizontal' : 'Vertical' }} label</span>
      <input
        :value="edits[`${side}Label`] ?? panel[side].label"
        @input="edits[`${side}Label`] = field($event).value"
      />
    </label>
    <label v-for="(title, end) in ['From', 'To']" :key="end" class="field">
      <span>{{ title }}</span>
      <input
        type="number"
        step="any"
        :aria-label="`${title}, ${side === 'x' ? 'horizontal' : 'vertical'}`"
        :value="shownEnd(side, end)"
        @change="setEnd(side, end, $event)"
      />
    </label>
  </div>
  <fieldset v-if="entries.length > 0 && settings.legend !== 'none'" class="field">
    <legend><h3>Legend text</h3></legend>
    <input
      v-for="name in entries"
      :key="name"
      :aria-label="`Legend text for ${labelText(name)}`"
      :value="names.get(name) ?? name"
      placeholder="Hidden"
      @input="rename(name, $event)"
    />
  </fieldset>
</template>

<style scoped>
.axis {
  display: grid;
  grid-template-columns: minmax(0, 1fr) 84px 84px;
  gap: 8px;
}

legend {
  margin-bottom: 6px;
}
</style>
