<script setup lang="ts">
import { ref, shallowRef, useId } from 'vue'
import type { Run } from '../../main/service.ts'
import ErrorNotice from '../controls/ErrorNotice.vue'
import ModalDialog from '../controls/ModalDialog.vue'
import { service } from '../service.ts'

const { run } = defineProps<{ run: Run }>()
const emit = defineEmits<{ close: [] }>()

const form = useId()
const name = ref(run.name)
const tags = ref(run.tags.join(', '))
const note = ref(run.note)
const error = shallowRef<unknown>(null)

async function save(): Promise<void> {
  const distinct = new Set(
    tags.value
      .split(',')
      .map((tag) => tag.trim())
      .filter(Boolean),
  )
  try {
    await service.annotateRun({
      id: run.id,
      name: name.value.trim(),
      tags: [...distinct],
      note: note.value,
    })
    emit('close')
  } catch (thrown) {
    error.value = thrown
  }
}
</script>

<template>
  <ModalDialog :title="`About run ${run.id}`" @close="emit('close')">
    <form :id="form" class="stack" @submit.prevent="save">
      <label class="field"
        ><span>Name</span><input v-model="name" :placeholder="`Run ${run.id}`"
      /></label>
      <label class="field"><span>Tags, with commas between</span><input v-model="tags" /></label>
      <label class="field"><span>Note</span><textarea v-model="note" rows="5" /></label>
      <ErrorNotice :error="error" />
    </form>
    <template #actions>
      <button @click="emit('close')">Cancel</button>
      <button class="primary" :form="form">Save</button>
    </template>
  </ModalDialog>
</template>
