<!-- A button that opens a panel beneath it. The browser closes the panel on Escape or a click outside. -->
<script setup lang="ts">
import { nextTick, ref, useId, useTemplateRef } from 'vue'

defineOptions({ inheritAttrs: false })
const emit = defineEmits<{ opened: [panel: HTMLElement] }>()

const id = useId()
const button = useTemplateRef('button')
const panel = useTemplateRef('panel')
const open = ref(false)
const place = ref<Record<string, string>>({})

async function toggle(event: ToggleEvent): Promise<void> {
  open.value = event.newState === 'open'
  if (!open.value) return
  const { top, bottom, right } = button.value!.getBoundingClientRect()
  const above = top > innerHeight * 0.6
  place.value = {
    right: `${document.documentElement.clientWidth - right}px`,
    [above ? 'bottom' : 'top']: `${above ? innerHeight - top + 4 : bottom + 4}px`,
    maxHeight: `${(above ? top : innerHeight - bottom) - 16}px`,
  }
  await nextTick()
  // The panel is shown only after this event's listeners, and their promises, have run.
  setTimeout(() => panel.value && emit('opened', panel.value))
}

const close = (): void => panel.value?.hidePopover()
</script>

<template>
  <button ref="button" type="button" :popovertarget="id" :aria-expanded="open" v-bind="$attrs">
    <slot name="button" />
  </button>
  <div :id="id" ref="panel" popover class="panel" :style="place" @beforetoggle="toggle">
    <slot v-if="open" :close="close" />
  </div>
</template>

<style scoped>
.panel {
  inset: auto;
  margin: 0;
  padding: 5px;
  border: 1px solid var(--line);
  border-radius: var(--radius-large);
  background: var(--surface);
  box-shadow: var(--shadow);
  color: var(--text);
  text-align: left;
}
</style>
