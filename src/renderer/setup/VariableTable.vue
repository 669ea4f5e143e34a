<!-- The states or the inputs: a name and a range for each. -->
<script setup lang="ts">
import { nextTick, useTemplateRef } from 'vue'
import { nameTex } from '../../core/formula/tex.ts'
import { LIMITS } from '../../core/limits.ts'
import AppIcon from '../controls/AppIcon.vue'
import MathText from '../controls/MathText.vue'
import { draft, problemAt } from './current.ts'
import { newInput, newState } from './draft.ts'
import FieldProblem from './FieldProblem.vue'

const { table } = defineProps<{ table: 'states' | 'inputs' }>()
const noun = table === 'states' ? 'state' : 'input'
const root = useTemplateRef('root')

function freeName(): string {
  const { states, inputs } = draft.value
  const taken = new Set([...states, ...inputs].map(({ name }) => name))
  const stem = table === 'states' ? 'x' : 'u'
  let number = draft.value[table].length + 1
  while (taken.has(`${stem}${number}`)) number++
  return `${stem}${number}`
}

async function add(): Promise<void> {
  if (table === 'states') draft.value.states.push(newState(freeName()))
  else draft.value.inputs.push(newInput(freeName()))
  await nextTick()
  const field = [...root.value!.querySelectorAll<HTMLInputElement>('.name')].at(-1)
  field?.focus()
  field?.select()
}
</script>

<template>
  <div ref="root" class="variables">
    <div v-if="draft[table].length > 0" class="line muted small" aria-hidden="true">
      <span /><span>Name</span><span>From</span><span>To</span>
    </div>
    <div v-for="(row, index) in draft[table]" :key="index" class="line">
      <MathText class="symbol clipped" :tex="nameTex(row.name.trim())" />
      <input
        v-for="(title, key) in { name: 'Name', low: 'Low limit', high: 'High limit' }"
        :key="key"
        v-model="row[key]"
        class="code"
        :class="key"
        spellcheck="false"
        :aria-label="`${title} of ${noun} ${index + 1}`"
      />
      <button
        class="quiet icon"
        :aria-label="`Remove ${noun} ${index + 1}`"
        :disabled="table === 'states' && draft.states.length === 1"
        @click="draft[table].splice(index, 1)"
      >
        <AppIcon name="close" />
      </button>
      <FieldProblem :problem="problemAt(table, row.name)" />
    </div>
    <div>
      <button class="small" :disabled="draft[table].length >= LIMITS[table]" @click="add">
        <AppIcon name="plus" />Add {{ noun }}
      </button>
    </div>
  </div>
</template>

<style scoped>
.variables {
  display: grid;
  gap: 6px;
}

.line {
  display: grid;
  grid-template-columns: 44px repeat(3, minmax(0, 1fr)) 32px;
  align-items: center;
  gap: 2px 8px;
}

.symbol {
  text-align: center;
}

.line > .problem {
  grid-column: 2 / -1;
}

.variables > :last-child {
  padding-left: 52px;
}
</style>
