import { ref, watchEffect } from 'vue'
import { z } from 'zod'
import { storedRef } from './stored.ts'

export const theme = storedRef('theme', z.enum(['system', 'light', 'dark']), 'system')

const darkSystem = matchMedia('(prefers-color-scheme: dark)')
const systemIsDark = ref(darkSystem.matches)
darkSystem.addEventListener('change', ({ matches }) => (systemIsDark.value = matches))

watchEffect(() => {
  const followed = systemIsDark.value ? 'dark' : 'light'
  document.documentElement.dataset.theme = theme.value === 'system' ? followed : theme.value
})
