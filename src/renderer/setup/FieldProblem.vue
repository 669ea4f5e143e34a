<script setup lang="ts">
import type { Problem } from '../../core/errors.ts'
import { problemText } from './problem-text.ts'

defineProps<{ problem?: Problem }>()
</script>

<template>
  <p v-if="problem" class="problem small" role="status">{{ problemText(problem) }} <slot /></p>
</template>

<style scoped>
.problem {
  grid-column: 1 / -1;
  color: var(--danger);
  overflow-wrap: anywhere;
}
</style>
