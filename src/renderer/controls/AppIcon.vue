<script setup lang="ts">
import { ICONS, type IconName } from './icons.ts'

defineProps<{ name: IconName }>()
</script>

<template>
  <svg viewBox="0 0 16 16" aria-hidden="true"><path :d="ICONS[name]" /></svg>
</template>

<style scoped>
svg {
  flex: none;
  width: 16px;
  height: 16px;
  fill: none;
  stroke: currentColor;
  stroke-width: 1.4;
  stroke-linecap: round;
  stroke-linejoin: round;
}
</style>
