<!-- A thin bar that shows a share at a glance. The number beside it carries the meaning. -->
<script setup lang="ts">
defineProps<{ share: number; faint?: boolean }>()
</script>

<template>
  <div class="track" aria-hidden="true">
    <div :class="{ faint }" :style="{ width: `${100 * Math.min(1, share || 0)}%` }" />
  </div>
</template>

<style scoped>
.track {
  height: 4px;
  border-radius: 2px;
  background: var(--sunken);
}

.track > div {
  height: 100%;
  border-radius: inherit;
  background: var(--accent);
}

.track > .faint {
  background: var(--line-strong);
}
</style>
