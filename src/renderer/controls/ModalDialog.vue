<!-- A modal dialog, open for as long as it is mounted. The browser traps and restores the focus. -->
<script setup lang="ts">
import { onBeforeUnmount, onMounted, useId, useTemplateRef } from 'vue'
import AppIcon from './AppIcon.vue'

const { title, width = 520 } = defineProps<{ title: string; width?: number }>()
const emit = defineEmits<{ close: [] }>()
const dialog = useTemplateRef('dialog')
const titleId = useId()

onMounted(() => dialog.value?.showModal())
onBeforeUnmount(() => dialog.value?.close())
</script>

<template>
  <dialog
    ref="dialog"
    :aria-labelledby="titleId"
    :style="{ width: `${width}px` }"
    @cancel.prevent="emit('close')"
  >
    <h2 :id="titleId">{{ title }}</h2>
    <div class="body stack"><slot /></div>
    <div v-if="$slots.actions" class="actions row"><slot name="actions" /></div>
    <button type="button" class="quiet icon close" aria-label="Close" @click="emit('close')">
      <AppIcon name="close" />
    </button>
  </dialog>
</template>

<style scoped>
dialog {
  max-width: calc(100vw - 32px);
  max-height: calc(100vh - 32px);
  padding: 0;
  border: 1px solid var(--line);
  border-radius: var(--radius-large);
  background: var(--surface);
  box-shadow: var(--shadow);
  color: var(--text);
}

dialog[open] {
  display: flex;
  flex-direction: column;
}

dialog::backdrop {
  background: #0b0e1273;
}

h2 {
  padding: 18px 56px 10px 20px;
  font-size: 16px;
}

.body {
  padding: 4px 20px 20px;
  overflow: auto;
}

.actions {
  justify-content: flex-end;
  padding: 12px 20px;
  border-top: 1px solid var(--line);
}

.close {
  position: absolute;
  top: 12px;
  right: 12px;
}
</style>
