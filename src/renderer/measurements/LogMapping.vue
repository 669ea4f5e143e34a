<!-- One log: its first rows, the column of each variable, and the lines that the user left out. -->
<script setup lang="ts">
import { computed } from 'vue'
import type { Log, LogSummary, Role } from '../../core/measurements/report.ts'
import { describeLog } from '../../core/measurements/wording.ts'
import AppIcon from '../controls/AppIcon.vue'
import ErrorNotice from '../controls/ErrorNotice.vue'
import type { OpenLog } from './analysis.ts'

const { entry, summary } = defineProps<{ entry: OpenLog; summary?: LogSummary }>()
const emit = defineEmits<{ change: [changes: Partial<Log>]; remove: [] }>()

const NOTHING: Record<Role['kind'], string> = {
  state: 'Choose…',
  input: 'Choose…',
  next: 'The next row',
  time: 'None',
  episode: 'None',
}
const used = computed(() => new Set(entry.preview?.roles.map(({ column }) => column)))
const valueOf = (event: Event): string => (event.target as HTMLSelectElement).value

function map(key: string, label: string): void {
  // A column has one role, so the one that had it gives it up.
  const others = Object.entries(entry.log.mapping ?? {}).filter(([, own]) => own !== label || !own)
  emit('change', { mapping: { ...Object.fromEntries(others), [key]: label } })
}
</script>

<template>
  <section class="log stack" :aria-label="entry.log.name">
    <div class="row">
      <h3 class="grow">{{ entry.log.name }}</h3>
      <button
        type="button"
        class="quiet icon small"
        :aria-label="`Remove ${entry.log.name}`"
        @click="emit('remove')"
      >
        <AppIcon name="trash" />
      </button>
    </div>
    <p v-if="summary" class="small muted">{{ describeLog(summary) }}</p>
    <ErrorNotice :error="entry.failure" />
    <template v-if="entry.preview">
      <div class="rows" tabindex="0" role="group" aria-label="First rows">
        <table class="table">
          <thead>
            <tr>
              <th v-for="(label, at) in entry.preview.columns" :key="at" class="number">
                {{ label }}
              </th>
            </tr>
          </thead>
          <tbody>
            <tr v-for="{ line, cells } in entry.preview.firstRows.slice(0, 3)" :key="line">
              <td
                v-for="(_, at) in entry.preview.columns"
                :key="at"
                class="number"
                :class="{ muted: !used.has(at) }"
              >
                {{ cells[at] }}
              </td>
            </tr>
          </tbody>
        </table>
      </div>
      <div class="roles">
        <label v-for="{ key, kind, column } in entry.preview.roles" :key="key" class="field">
          <span>{{ kind === 'time' ? 'Time' : kind === 'episode' ? 'Episode' : key }}</span>
          <select
            class="small"
            :value="column === null ? '' : entry.preview.columns[column]"
            :aria-invalid="column === null && (kind === 'state' || kind === 'input')"
            @change="map(key, valueOf($event))"
          >
            <option value="">{{ NOTHING[kind] }}</option>
            <option v-for="label in entry.preview.columns" :key="label" :value="label">
              {{ label }}
            </option>
          </select>
        </label>
        <label class="field">
          <span>Decimal mark</span>
          <select
            class="small"
            :value="entry.log.decimal ?? ''"
            @change="emit('change', { decimal: (valueOf($event) || undefined) as Log['decimal'] })"
          >
            <option value="">As found</option>
            <option value="point">Point</option>
            <option value="comma">Comma</option>
          </select>
        </label>
      </div>
      <p v-for="{ message } in entry.preview.problems" :key="message" class="notice warning">
        {{ message }}
      </p>
    </template>
    <div v-if="entry.log.exclude?.length" class="row wrap small">
      Excluded:
      <button
        v-for="([line], at) in entry.log.exclude"
        :key="at"
        type="button"
        class="small"
        :aria-label="`Include line ${line} again`"
        @click="emit('change', { exclude: entry.log.exclude.toSpliced(at, 1) })"
      >
        line {{ line }}<AppIcon name="close" />
      </button>
    </div>
  </section>
</template>

<style scoped>
.log {
  gap: 8px;
  padding: 8px 12px 12px;
  border: 1px solid var(--line);
  border-radius: var(--radius);
}

h3 {
  font-size: 13px;
  overflow-wrap: anywhere;
}

.rows {
  overflow-x: auto;
}

.rows :is(th, td) {
  height: auto;
  padding: 2px 5px;
  font-size: 11px;
  white-space: nowrap;
}

.roles {
  display: grid;
  grid-template-columns: repeat(2, minmax(0, 1fr));
  gap: 6px 10px;
}

.roles .field {
  gap: 1px;
  overflow-wrap: anywhere;
}
</style>
