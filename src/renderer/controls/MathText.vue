<!-- Typesets TeX. KaTeX builds DOM nodes directly, so no markup is parsed and a strict CSP holds. -->
<script setup lang="ts">
import katex from 'katex'
import { useTemplateRef, watch } from 'vue'
import { inTurn } from './in-turn.ts'

const { tex } = defineProps<{ tex: string }>()
const target = useTemplateRef('target')

function typeset(): void {
  if (!target.value) return
  try {
    katex.render(tex, target.value, { strict: 'ignore' })
  } catch {
    target.value.textContent = tex
  }
}

watch([() => tex, target], () => inTurn(typeset), { flush: 'post' })
</script>

<template>
  <span ref="target" class="math" />
</template>

<style scoped>
.math {
  position: relative;
  font-weight: 400;
}

.math :deep(.katex) {
  font-size: 1.14em;
}
</style>
