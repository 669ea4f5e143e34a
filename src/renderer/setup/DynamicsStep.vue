<script setup lang="ts">
import { computed, useTemplateRef } from 'vue'
import AppIcon from '../controls/AppIcon.vue'
import { changeTex } from '../controls/formula-tex.ts'
import ConstantTable from './ConstantTable.vue'
import { draft, problemAt } from './current.ts'
import EquilibriumFields from './EquilibriumFields.vue'
import FieldProblem from './FieldProblem.vue'
import FormulaField from './FormulaField.vue'

const parameters = useTemplateRef('parameters')
const definitions = useTemplateRef('definitions')
const table = computed(() => (draft.value.continuous ? 'derivative' : 'next'))
const names = computed(() => [...draft.value.states, ...draft.value.inputs].map(({ name }) => name))
</script>

<template>
  <section>
    <div class="row wrap time">
      <label class="field">
        <span>Time</span>
        <select v-model="draft.continuous">
          <option :value="true">Continuous: dx/dt</option>
          <option :value="false">Discrete: next x</option>
        </select>
      </label>
      <template v-if="draft.continuous">
        <label class="field">
          <span>Time step</span>
          <input v-model="draft.step" class="code" :aria-invalid="!!problemAt('time', 'step')" />
        </label>
        <label class="field">
          <span>Integrator</span>
          <select v-model="draft.integrator">
            <option value="euler">Euler</option>
            <option value="rk4">Runge–Kutta 4</option>
          </select>
        </label>
        <label class="field">
          <span>Substeps</span>
          <input
            v-model="draft.substeps"
            class="code"
            placeholder="1"
            :aria-invalid="!!problemAt('time', 'substeps')"
          />
        </label>
      </template>
    </div>
    <FieldProblem :problem="problemAt('time', 'step') ?? problemAt('time', 'substeps')" />
    <p v-if="draft.continuous">
      The input is held over each step. Results are about the discretised plant.
    </p>
  </section>
  <section>
    <FormulaField
      v-for="(state, index) in draft.states"
      :key="index"
      v-model="state.dynamics"
      :label="`Dynamics of ${state.name}`"
      :left="changeTex(state.name.trim(), draft.continuous)"
      :placeholder="`A formula in ${names.join(', ')}`"
      :problem="problemAt(table, state.name)"
      @define="parameters?.add($event)"
    />
    <details class="small muted">
      <summary>What a formula may hold</summary>
      <code
        >+ - * / ^ pi sin cos tan asin acos atan atan2 sinh cosh tanh exp log sqrt cbrt abs sign min
        max clamp</code
      >. Formulas pasted from MATLAB or Python are read as they are.
    </details>
  </section>
  <section>
    <div class="row">
      <h2 class="grow">Parameters and definitions</h2>
      <button class="small" @click="parameters?.add()"><AppIcon name="plus" />Add parameter</button>
      <button
        class="small"
        title="A named sub-formula, which may use states and inputs"
        @click="definitions?.add()"
      >
        <AppIcon name="plus" />Add definition
      </button>
    </div>
    <ConstantTable ref="parameters" table="parameters" />
    <ConstantTable ref="definitions" table="define" />
  </section>
  <EquilibriumFields />
</template>

<style scoped>
.time {
  gap: 12px;
}

.time input {
  width: 96px;
}
</style>
