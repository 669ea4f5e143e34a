<script setup lang="ts">
import { computed } from 'vue'
import AppIcon from '../controls/AppIcon.vue'
import MenuButton from '../controls/MenuButton.vue'
import { compared } from '../state/compared.ts'
import { theme } from '../state/theme.ts'
import QueueButton from './QueueButton.vue'

const THEMES = [
  ['system', 'As the system'],
  ['light', 'Light'],
  ['dark', 'Dark'],
] as const

const themes = computed(() =>
  THEMES.map(([key, label]) => ({
    label,
    chosen: theme.value === key,
    perform: () => (theme.value = key),
  })),
)
</script>

<template>
  <header class="row">
    <span class="brand row"><img src="./logo.svg" alt="" />Basin</span>
    <nav class="row grow" aria-label="Screens">
      <RouterLink to="/" class="button quiet"><AppIcon name="home" />Home</RouterLink>
      <RouterLink
        to="/setup"
        class="button quiet"
        :class="{ here: $route.path.startsWith('/setup') }"
      >
        <AppIcon name="edit" />Set-up
      </RouterLink>
      <RouterLink to="/history" class="button quiet"><AppIcon name="history" />History</RouterLink>
      <RouterLink to="/compare" class="button quiet">
        <AppIcon name="compare" />Compare
        <span v-if="compared.length > 0" class="count">{{ compared.length }}</span>
      </RouterLink>
    </nav>
    <QueueButton />
    <MenuButton class="quiet icon" aria-label="Theme" title="Theme" :groups="[themes]">
      <AppIcon name="theme" />
    </MenuButton>
  </header>
</template>

<style scoped>
header {
  flex: none;
  height: 48px;
  padding: 0 24px;
  border-bottom: 1px solid var(--line);
  background: var(--surface);
}

.brand {
  margin-right: 20px;
  font-size: 16px;
  font-weight: 600;
  letter-spacing: -0.01em;
}

img {
  width: 24px;
  height: 24px;
}

nav {
  gap: 2px;
}

header nav a.button.quiet:is(.here, [aria-current='page']) {
  background: var(--accent-soft);
  color: var(--accent);
}

.count {
  min-width: 18px;
  padding: 0 5px;
  border-radius: 9px;
  background: var(--accent);
  color: var(--on-accent);
  font-size: 11.5px;
  text-align: center;
}
</style>
