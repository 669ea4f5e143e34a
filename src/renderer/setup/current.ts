/** The one draft that the wizard edits. It is saved as it changes, and replacing it can be undone. */
import { computed, shallowRef } from 'vue'
import type { Problem } from '../../core/errors.ts'
import { loadPlant, readPlantFile, writePlantFile } from '../../core/plant/file.ts'
import type { PlantFile } from '../../core/plant/plant.ts'
import type { Settings } from '../../core/run/settings.ts'
import type { Example, NamedFile } from '../../main/service.ts'
import { router } from '../router.ts'
import { transport } from '../service.ts'
import { saveFile } from '../state/actions.ts'
import { storedRef } from '../state/stored.ts'
import { dismiss, notify } from '../state/toasts.ts'
import { checkDraft, checkNames, isUnfilled } from './check.ts'
import { blankDraft, draftOfPlant, draftSchema, plantOfDraft, type Draft } from './draft.ts'
import { draftOfSettings } from './search-draft.ts'

export const draft = storedRef('draft', draftSchema, blankDraft())
export const checked = computed(() => checkDraft(draft.value))

/** The log that came with an example, until the error step has offered it. */
export const exampleLog = shallowRef<NamedFile>()

/** The first mistake in a field, or in a table as a whole. */
export function problemAt(table: string, name?: string): Problem | undefined {
  const here = checked.value.problems.filter(
    ({ path }) => path[0] === table && path[1] === name?.trim(),
  )
  return here.find((problem) => !isUnfilled(problem))
}

const samePlant = (a: Draft, b: Draft): boolean =>
  JSON.stringify(plantOfDraft(a)) === JSON.stringify(plantOfDraft(b))

export const draftIsBlank = computed(() => samePlant(draft.value, blankDraft()))

async function replaceDraft(next: Draft, step: string): Promise<void> {
  const earlier = draft.value
  if (!draftIsBlank.value && !samePlant(earlier, next)) {
    const offer = notify('Your earlier draft was replaced.', {
      label: 'Undo',
      perform: () => (draft.value = earlier),
    })
    // Once the user is with a run, the offer would only cover its result.
    const stop = router.afterEach(({ path }) => {
      if (!path.startsWith('/runs/')) return
      dismiss(offer)
      stop()
    })
  }
  draft.value = next
  await router.push(`/setup/${step}`)
}

export const newStudy = (): Promise<void> => replaceDraft(blankDraft(), 'variables')

export async function editPlant({ plant, log }: Pick<Example, 'plant' | 'log'>): Promise<void> {
  exampleLog.value = log
  await replaceDraft(draftOfPlant(plant), log ? 'error' : 'dynamics')
}

export const editStudy = ({
  plant,
  settings,
}: {
  plant: PlantFile
  settings: Settings
}): Promise<void> => replaceDraft(draftOfPlant(plant, draftOfSettings(settings)), 'search')

/** Whether the form has a field for all that the file holds. */
function fitsForm(file: PlantFile): boolean {
  const variables = { ...file.states, ...file.inputs }
  const within = (table: object | undefined, known: object): boolean =>
    Object.keys(table ?? {}).every((name) => Object.hasOwn(known, name))
  return (
    (file.next ? !file.derivative && !file.time : Boolean(file.time)) &&
    within(file.next ?? file.derivative, file.states) &&
    within(file.error, file.states) &&
    within(file.equilibrium, variables)
  )
}

/** Mistakes in formulas are shown in their fields. A file that would lose a line is refused. */
export async function openPlantFile(): Promise<void> {
  const [chosen] = await transport.openFiles('plant')
  if (!chosen) return
  const file = readPlantFile(chosen.bytes)
  await editPlant({ plant: fitsForm(file) ? file : loadPlant(chosen.bytes).file })
}

export async function savePlant(file: PlantFile): Promise<void> {
  const words = (file.name ?? '').toLowerCase().match(/[\p{L}\d]+/gu) ?? ['plant']
  const bytes = new TextEncoder().encode(writePlantFile(file))
  await saveFile({ name: `${words.join('-').slice(0, 60)}.toml`, bytes })
}

/** A draft with mistakes in its formulas can be saved; one with clashing names would lose rows. */
export async function savePlantFile(): Promise<void> {
  checkNames(draft.value)
  await savePlant(plantOfDraft(draft.value))
}
