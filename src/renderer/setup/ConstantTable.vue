<!-- The parameters or the definitions: a name and a formula for each. -->
<script setup lang="ts">
import { nextTick, useTemplateRef } from 'vue'
import AppIcon from '../controls/AppIcon.vue'
import { draft, problemAt } from './current.ts'
import { isUnused } from './draft.ts'
import FieldProblem from './FieldProblem.vue'

const { table } = defineProps<{ table: 'parameters' | 'define' }>()
const noun = table === 'parameters' ? 'parameter' : 'definition'
const root = useTemplateRef('root')

/** Adds a row, and puts the cursor in its first empty field. */
async function add(name = ''): Promise<void> {
  draft.value[table].push({ name, value: '' })
  await nextTick()
  ;[...root.value!.querySelectorAll('input')].at(name ? -1 : -2)?.focus()
}

defineExpose({ add })
</script>

<template>
  <div ref="root" class="constants" :class="table">
    <div v-for="(row, index) in draft[table]" :key="index" class="line">
      <input
        v-model="row.name"
        class="code"
        spellcheck="false"
        placeholder="name"
        :aria-label="`Name of ${noun} ${index + 1}`"
      />
      <span class="muted">=</span>
      <input
        v-model="row.value"
        class="code"
        spellcheck="false"
        :placeholder="table === 'parameters' ? 'value' : 'formula'"
        :aria-label="`Value of ${noun} ${index + 1}`"
      />
      <button
        class="quiet small icon"
        :aria-label="`Remove ${noun} ${index + 1}`"
        @click="draft[table].splice(index, 1)"
      >
        <AppIcon name="close" />
      </button>
      <FieldProblem v-if="!isUnused(row)" :problem="problemAt(table, row.name)" />
    </div>
  </div>
</template>

<style scoped>
.constants {
  display: grid;
  align-items: start;
  gap: 6px 16px;
}

.constants:empty {
  display: none;
}

.parameters {
  grid-template-columns: 1fr 1fr;
}

.line {
  display: grid;
  grid-template-columns: 84px auto minmax(0, 1fr) auto;
  align-items: center;
  gap: 2px 6px;
}
</style>
