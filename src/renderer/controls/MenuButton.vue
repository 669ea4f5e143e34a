<!-- A button with a menu. Lines separate the groups. -->
<script setup lang="ts">
import AppIcon from './AppIcon.vue'
import { moveFocus } from './arrow-keys.ts'
import type { MenuItem } from './menu.ts'
import PopoverButton from './PopoverButton.vue'

defineProps<{ groups: MenuItem[][] }>()

const itemsOf = (menu: EventTarget | null): HTMLElement[] => [
  ...(menu as HTMLElement).querySelectorAll<HTMLElement>('button:enabled'),
]

function choose(item: MenuItem, close: () => void): unknown {
  close()
  return item.perform()
}
</script>

<template>
  <PopoverButton aria-haspopup="menu" @opened="itemsOf($event)[0]?.focus()">
    <template #button><slot /></template>
    <template #default="{ close }">
      <div
        role="menu"
        @keydown="moveFocus($event, itemsOf($event.currentTarget), ['ArrowUp', 'ArrowDown'])"
        @keydown.tab="close"
      >
        <div v-for="(group, index) in groups" :key="index" role="group">
          <button
            v-for="item in group"
            :key="item.label"
            type="button"
            :role="item.chosen === undefined ? 'menuitem' : 'menuitemradio'"
            :aria-checked="item.chosen"
            :disabled="item.disabled"
            @click="choose(item, close)"
          >
            {{ item.label }}
            <span v-if="item.hint" class="muted small">{{ item.hint }}</span>
            <AppIcon v-if="item.chosen" name="check" />
          </button>
        </div>
      </div>
    </template>
  </PopoverButton>
</template>

<style scoped>
[role='group'] + [role='group'] {
  margin-top: 4px;
  padding-top: 4px;
  border-top: 1px solid var(--line);
}

[role='menu'] button {
  display: flex;
  justify-content: space-between;
  gap: 28px;
  width: 100%;
  min-width: 170px;
  min-height: 30px;
  border: 0;
  font-weight: 400;
  outline-offset: -2px;
}
</style>
