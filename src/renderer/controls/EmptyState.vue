<!-- Says why there is nothing to show, and offers the next step. -->
<script setup lang="ts">
defineProps<{ title: string }>()
</script>

<template>
  <div class="empty stack">
    <h2>{{ title }}</h2>
    <p class="muted"><slot /></p>
    <div v-if="$slots.actions" class="row"><slot name="actions" /></div>
  </div>
</template>

<style scoped>
.empty {
  align-items: center;
  justify-content: center;
  gap: 8px;
  padding: 48px 24px;
  text-align: center;
}

p {
  max-width: 460px;
  overflow-wrap: anywhere;
}

.row {
  margin-top: 8px;
}
</style>
