<!-- L with its numbers rounded. A long one shows its first terms until the rest is asked for. -->
<script setup lang="ts">
import { computed, ref } from 'vue'
import { roundFormula } from '../../core/formula/round.ts'
import { openingTex } from '../controls/formula-tex.ts'
import FormulaText from '../controls/FormulaText.vue'
import MathText from '../controls/MathText.vue'

const SHORT = 150

const { formula } = defineProps<{ formula: string }>()
const rounded = computed(() => roundFormula(formula, 4))
const whole = ref(false)
</script>

<template>
  <div class="function">
    <FormulaText v-if="whole || rounded.length <= SHORT" left="L" :formula="rounded" />
    <MathText v-else :tex="`L = ${openingTex(rounded, SHORT - 40)}`" />
    <button
      v-if="rounded.length > SHORT"
      class="quiet small"
      :aria-expanded="whole"
      @click="whole = !whole"
    >
      {{ whole ? 'Fewer terms' : 'All terms' }}
    </button>
  </div>
</template>

<style scoped>
.function {
  overflow: clip visible;
  font-size: 13px;
  line-height: 1.8;
}
</style>
