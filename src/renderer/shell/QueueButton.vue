<!-- The runs that are under way or waiting, in reach from every screen. -->
<script setup lang="ts">
import { computed, watch } from 'vue'
import AppIcon from '../controls/AppIcon.vue'
import PopoverButton from '../controls/PopoverButton.vue'
import { router } from '../router.ts'
import { service } from '../service.ts'
import { live, queue } from '../state/activity.ts'
import { isCompared } from '../state/compared.ts'
import { dismiss, notify } from '../state/toasts.ts'
import { counted, runName, searchText, STAGE_NAMES } from '../words.ts'

const summary = computed(() => {
  const waiting = queue.value.filter(({ state }) => state === 'queued').length
  const running = queue.value.length - waiting
  return [running && `${running} running`, waiting && `${waiting} queued`]
    .filter(Boolean)
    .join(', ')
})

/** From the back, so that no waiting run starts as the one before it stops. */
async function cancelAll(): Promise<void> {
  for (const { id } of queue.value.toReversed()) await service.cancelRun({ id })
}

const seen = new Set<number>()
watch(queue, (rows) => {
  for (const { id } of rows) seen.add(id)
  if (rows.length > 0 || seen.size === 0) return
  const ids = [...seen]
  seen.clear()
  const together = ids.length > 1 && ids.every((id) => isCompared({ id }))
  const path = together ? '/compare' : ids.length > 1 ? '/history' : `/runs/${ids[0]}`
  if (router.currentRoute.value.path === path) return
  const key = notify(`${counted(ids.length, 'run has', 'runs have')} ended.`, {
    label: together ? 'Compare' : 'Show',
    perform: () => router.push(path),
  })
  watch(router.currentRoute, () => dismiss(key), { once: true })
})
</script>

<template>
  <PopoverButton v-if="queue.length > 0" class="quiet">
    <template #button><span class="spinner" />{{ summary }}</template>
    <template #default="{ close }">
      <ul class="plain-list" aria-label="Queue">
        <li v-for="run in queue" :key="run.id" class="row">
          <div class="grow">
            <RouterLink :to="`/runs/${run.id}`" class="plain-link clipped" @click="close">
              {{ run.project }} · {{ runName(run) }}
            </RouterLink>
            <p class="muted small clipped">{{ searchText(run) }}</p>
          </div>
          <span class="muted small">
            {{
              run.state === 'queued' ? 'Queued' : STAGE_NAMES[live.get(run.id)?.stage ?? 'search']
            }}
          </span>
          <button
            class="quiet small icon"
            :aria-label="`Cancel run ${run.id}`"
            @click="service.cancelRun({ id: run.id })"
          >
            <AppIcon name="close" />
          </button>
        </li>
      </ul>
      <button v-if="queue.length > 1" class="small all" @click="cancelAll">Cancel all</button>
    </template>
  </PopoverButton>
</template>

<style scoped>
ul {
  width: 380px;
  max-height: 50vh;
  overflow: auto;
}

li {
  padding: 6px 4px 6px 10px;
}

a {
  display: block;
  font-size: 13px;
}

.all {
  margin: 6px 10px;
}

.spinner {
  width: 13px;
  height: 13px;
  border: 2px solid var(--line-strong);
  border-top-color: var(--accent);
  border-radius: 50%;
  animation: spin 1.2s steps(12) infinite;
}

@keyframes spin {
  to {
    rotate: 1turn;
  }
}
</style>
