<script setup lang="ts">
import { computed } from 'vue'
import { deviationFormula } from '../../core/lyapunov/deviation.ts'
import AppIcon from '../controls/AppIcon.vue'
import AdvancedSettings from './AdvancedSettings.vue'
import { checked, draft, problemAt } from './current.ts'
import FieldProblem from './FieldProblem.vue'
import FormulaField from './FormulaField.vue'

const METHODS = [
  {
    key: 'proved',
    title: 'Prove it',
    text: 'A guarantee for every start in the domain and every error within the bound.',
  },
  {
    key: 'sampled',
    title: 'Sample it',
    text: 'The paper’s test on a grid. It maps the inputs that work, as evidence only.',
  },
]

const search = computed(() => draft.value.search)

/** A new function starts as the sum of squares, which is always positive definite. */
function addFunction(): void {
  const deviations =
    checked.value.plant?.states.map(deviationFormula) ?? draft.value.states.map(({ name }) => name)
  search.value.typed.push(deviations.map((deviation) => `${deviation}^2`).join(' + '))
}
</script>

<template>
  <section>
    <fieldset class="methods">
      <legend class="unseen">Method</legend>
      <label v-for="{ key, title, text } in METHODS" :key="key">
        <input v-model="search.method" type="radio" name="method" :value="key" />
        <strong>{{ title }}</strong>
        <span class="muted small">{{ text }}</span>
      </label>
    </fieldset>
    <label v-if="search.method === 'proved'" class="check">
      <input v-model="search.grow" type="checkbox" />
      Grow the domain beyond the level set
    </label>
  </section>
  <section>
    <h2>Lyapunov candidates</h2>
    <p>
      A Lyapunov function L is an energy that the controller drains at every step. The better its
      shape suits the plant, the larger the domain.
    </p>
    <div class="row">
      <label class="check grow">
        <input v-model="search.searched" type="checkbox" />
        Search for the best polynomial
      </label>
      <label class="check">
        Degree
        <select v-model="search.degree" :disabled="!search.searched">
          <option :value="null">Automatic</option>
          <option v-for="degree in [2, 4, 6, 8]" :key="degree" :value="degree">{{ degree }}</option>
        </select>
      </label>
    </div>
    <FieldProblem :problem="problemAt('searched')" />
    <div v-for="(_, index) in search.typed" :key="index" class="row own">
      <FormulaField
        v-model="search.typed[index]"
        class="grow"
        :label="`Own function ${index + 1}`"
        left="L"
        :problem="problemAt('lyapunov', String(index + 1))"
      />
      <button
        class="quiet icon"
        :aria-label="`Remove function ${index + 1}`"
        @click="search.typed.splice(index, 1)"
      >
        <AppIcon name="close" />
      </button>
    </div>
    <div class="row">
      <button class="small" @click="addFunction">
        <AppIcon name="plus" />Add a function of your own
      </button>
      <span class="muted small">Each gets a run, so that you can compare them.</span>
    </div>
  </section>
  <section><AdvancedSettings /></section>
</template>

<style scoped>
.methods {
  display: grid;
  grid-template-columns: 1fr 1fr;
  gap: 10px;
}

.methods label {
  display: grid;
  grid-template-columns: auto 1fr;
  align-content: start;
  align-items: center;
  gap: 2px 8px;
  padding: 10px 12px;
  border: 1px solid var(--line-strong);
  border-radius: var(--radius);
  cursor: pointer;
}

.methods label:has(:checked) {
  border-color: var(--accent);
  background: var(--accent-soft);
}

.methods span {
  grid-column: 2;
}

.own {
  align-items: flex-start;
}
</style>
