<!-- The plant itself, for a run that has nothing else to draw. -->
<script setup lang="ts">
import { modelFigure } from '../../core/figures/model.ts'
import { compilePlant } from '../../core/plant/compile.ts'
import type { PlantFile } from '../../core/plant/plant.ts'
import { FigureView } from '../plots.ts'
import { tellingVariable } from '../setup/telling-variable.ts'

const { file } = defineProps<{ file: PlantFile; height: number }>()
const plant = compilePlant(file)
const figure = modelFigure(plant, tellingVariable(plant, false))
</script>

<template>
  <FigureView class="plant" :figure="figure" :height="height">
    <p class="muted">
      There is no domain to draw. This is the model, with the other variables at rest.
    </p>
  </FigureView>
</template>

<style scoped>
.plant {
  padding: 12px 14px;
}
</style>
