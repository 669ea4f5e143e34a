/** What several screens do with runs and files. */
import { ref } from 'vue'
import type { NamedFile, RunRequest } from '../../main/service.ts'
import { router } from '../router.ts'
import { service, transport } from '../service.ts'
import { counted } from '../words.ts'
import { compared } from './compared.ts'
import { notify } from './toasts.ts'

export const importing = ref(false)

/** Queues the runs and shows the first. Several are ticked for comparison. */
export async function startRuns(runs: RunRequest[]): Promise<void> {
  const ids = await service.startRuns({ runs })
  if (ids.length > 1) compared.value = ids.map((id) => ({ id }))
  await router.push(`/runs/${ids[0]}`)
}

export async function deleteRuns(ids: number[]): Promise<void> {
  await service.deleteRuns({ ids })
  compared.value = compared.value.filter(({ id }) => !ids.includes(id))
  notify(`Deleted ${counted(ids.length, 'run')}.`, {
    label: 'Undo',
    perform: () => service.restoreRuns({ ids }),
  })
}

type Exported = NamedFile & { notice?: string }

export async function saveFile(making: Exported | Promise<Exported>): Promise<void> {
  const { name, bytes, notice } = await making
  if ((await transport.saveFiles([{ name, bytes }])) && notice) notify(notice)
}

export async function importBundles(): Promise<void> {
  for (const file of await transport.openFiles('bundle')) {
    importing.value = true
    await router.push('/history')
    const { added, duplicates, notices } = await service
      .importBundle({ file })
      .finally(() => (importing.value = false))
    const known = duplicates > 0 ? `; ${counted(duplicates, 'run')} already here` : ''
    notify([`Imported ${counted(added.length, 'run')}${known}.`, ...notices].join(' '))
  }
}
