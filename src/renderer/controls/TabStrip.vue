<!-- Tabs over one panel, which is the default slot. -->
<script setup lang="ts" generic="Key extends string">
import { useId } from 'vue'
import { moveFocus } from './arrow-keys.ts'

defineProps<{ label: string; tabs: { key: Key; title: string }[] }>()
const current = defineModel<Key>({ required: true })
const id = useId()

function onKey(event: KeyboardEvent): void {
  const tabs = [...(event.currentTarget as HTMLElement).querySelectorAll('button')]
  moveFocus(event, tabs, ['ArrowLeft', 'ArrowRight'])?.click()
}
</script>

<template>
  <div role="tablist" :aria-label="label" @keydown="onKey">
    <button
      v-for="{ key, title } in tabs"
      :id="`${id}-${key}`"
      :key="key"
      type="button"
      role="tab"
      :aria-selected="key === current"
      :aria-controls="id"
      :tabindex="key === current ? 0 : -1"
      @click="current = key"
    >
      {{ title }}
    </button>
  </div>
  <div :id="id" role="tabpanel" :aria-labelledby="`${id}-${current}`"><slot /></div>
</template>

<style scoped>
[role='tablist'] {
  display: flex;
  flex-wrap: wrap;
  padding: 0 8px;
  border-bottom: 1px solid var(--line);
}

[role='tab'] {
  min-height: 40px;
  padding: 0 8px;
  border: 0;
  border-radius: 0;
  background: none;
  color: var(--muted);
  outline-offset: -4px;
}

[role='tab']:hover {
  color: var(--text);
}

[role='tab'][aria-selected='true'] {
  box-shadow: inset 0 -2px 0 var(--accent);
  color: var(--accent);
}

[role='tabpanel'] {
  padding: 10px 14px 12px;
}
</style>
