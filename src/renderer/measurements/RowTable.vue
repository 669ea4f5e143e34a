<!-- Rows of the logs, each of which the user may exclude. -->
<script setup lang="ts">
import type { LogSummary, RowReport } from '../../core/measurements/report.ts'
import { formatShare } from '../../core/measurements/wording.ts'
import { formatNumber } from '../../core/text/format.ts'

defineProps<{
  caption: string
  rows: (RowReport & { tightening?: number })[]
  logs: LogSummary[]
  variables: string[]
}>()
const emit = defineEmits<{ exclude: [log: number, line: number] }>()
</script>

<template>
  <section v-if="rows.length > 0">
    <h3>{{ caption }}</h3>
    <div class="scroll">
      <table class="table" :aria-label="caption">
        <thead>
          <tr>
            <th>Line</th>
            <th v-for="name in variables" :key="name" class="number">{{ name }}</th>
            <th class="number">Residual</th>
            <th class="number">Bound</th>
            <th v-if="rows[0].tightening !== undefined" class="number">Tighter without it</th>
            <th><span class="unseen">Exclude</span></th>
          </tr>
        </thead>
        <tbody>
          <tr
            v-for="{ log, line, point, residual, bound, tightening } in rows"
            :key="`${log}:${line}`"
          >
            <td>{{ logs.length > 1 ? `${logs[log].name}:` : '' }}{{ line }}</td>
            <td v-for="(value, at) in [...point, residual, bound]" :key="at" class="number">
              {{ formatNumber(value, 3) }}
            </td>
            <td v-if="tightening !== undefined" class="number">{{ formatShare(tightening) }}</td>
            <td class="number">
              <button
                type="button"
                class="quiet small"
                :aria-label="`Exclude line ${line}`"
                @click="emit('exclude', log, line)"
              >
                Exclude
              </button>
            </td>
          </tr>
        </tbody>
      </table>
    </div>
  </section>
</template>

<style scoped>
h3 {
  font-size: 13px;
}

.scroll {
  position: relative;
  max-height: 280px;
  overflow: auto;
}

:is(th, td) {
  height: auto;
  padding-block: 2px;
}
</style>
