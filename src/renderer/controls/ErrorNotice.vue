<!-- Shows whatever was thrown: each problem of an InputError with its place and fix, or a fault. -->
<script setup lang="ts">
import { computed } from 'vue'
import { describeProblem, InputError } from '../../core/errors.ts'

const { error } = defineProps<{ error: unknown }>()

const problems = computed(() =>
  error instanceof InputError
    ? error.problems
    : [{ path: [], message: error instanceof Error ? error.message : String(error) }],
)
</script>

<template>
  <div v-if="error" class="notice danger" role="alert">
    <div v-for="({ formula, ...problem }, index) in problems" :key="index">
      <p>{{ describeProblem(problem) }}</p>
      <code v-if="formula">
        <span>{{ formula.text.slice(Math.max(0, formula.start - 60), formula.start) }}</span>
        <u>{{ formula.text.slice(formula.start, formula.end) }}</u>
        <span>{{ formula.text.slice(formula.end, formula.end + 60) }}</span>
      </code>
    </div>
    <slot />
  </div>
</template>

<style scoped>
u {
  font-weight: 700;
  text-decoration-style: wavy;
}
</style>
