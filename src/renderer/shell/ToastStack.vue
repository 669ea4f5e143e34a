<script setup lang="ts">
import AppIcon from '../controls/AppIcon.vue'
import ErrorNotice from '../controls/ErrorNotice.vue'
import { dismiss, toasts, type Toast } from '../state/toasts.ts'

function act({ key, action }: Toast): unknown {
  dismiss(key)
  return action?.perform()
}
</script>

<template>
  <section class="toasts stack" aria-label="Messages" aria-live="polite">
    <div v-for="toast in toasts" :key="toast.key" class="toast row">
      <ErrorNotice v-if="toast.error" class="grow" :error="toast.error" />
      <p v-else class="grow">{{ toast.text }}</p>
      <button v-if="toast.action" class="small" @click="act(toast)">
        {{ toast.action.label }}
      </button>
      <button class="quiet small icon" aria-label="Dismiss" @click="dismiss(toast.key)">
        <AppIcon name="close" />
      </button>
    </div>
  </section>
</template>

<style scoped>
.toasts {
  position: fixed;
  right: 24px;
  bottom: 20px;
  z-index: 10;
  align-items: flex-end;
  gap: 8px;
  pointer-events: none;
}

.toast {
  max-width: 520px;
  padding: 8px;
  border: 1px solid var(--line-strong);
  border-radius: var(--radius-large);
  background: var(--surface);
  box-shadow: var(--shadow);
  pointer-events: auto;
}

.toast > .grow {
  max-height: 40vh;
  overflow: auto;
}

p {
  padding: 0 6px;
  font-size: 13px;
  overflow-wrap: anywhere;
}
</style>
