/** The one draft that the wizard edits. It is saved as it changes, and replacing it can be undone. */
import { computed, onScopeDispose, shallowRef, watch } from 'vue'
import type { Problem } from '../../core/errors.ts'
import { loadPlant, readPlantFile, writePlantFile } from '../../core/plant/file.ts'
import { entryOf, type PlantFile } from '../../core/plant/plant.ts'
import type { Settings } from '../../core/run/settings.ts'
import type { Example, NamedFile } from '../../main/service.ts'
import { openLogs } from '../measurements/analysis.ts'
import { router } from '../router.ts'
import { transport } from '../service.ts'
import { saveFile } from '../state/actions.ts'
import { storedRef } from '../state/stored.ts'
import { dismiss, notify } from '../state/toasts.ts'
import { followDraft } from './attached-logs.ts'
import { checkDraft, checkNames, isUnfilled, type Checked } from './check.ts'
import { draftOfPlant, noteErrorSteps, plantOfDraft, storedDraftSchema } from './draft.ts'
import { blankDraft, type Draft } from './form.ts'
import { draftOfSettings } from './search-draft.ts'

/** Milliseconds without a change, after which the slow checks are made and the preview is drawn. */
const TYPING_PAUSE = 200

export const draft = storedRef('draft', storedDraftSchema, blankDraft())
watch(draft, noteErrorSteps, { deep: true })
watch(draft, followDraft, { flush: 'sync' })

const quick = computed(() => checkDraft(draft.value, true))

/** The full check of the draft as it stood at the last pause in typing. */
export const settled = shallowRef<Checked & { after: Checked }>()

export const checked = computed<Checked>(() =>
  settled.value?.after === quick.value ? settled.value : quick.value,
)

/** The runs that the draft asks for; none while it has a mistake. */
export const requests = computed(() => {
  const { plant, settings, problems } = checked.value
  return plant && problems.length === 0
    ? settings.map((each) => ({ plant: plant.file, settings: each }))
    : []
})

/** Keeps `settled` up to date while the calling component lives. */
export function useSettling(): void {
  let timer: ReturnType<typeof setTimeout>
  const settle = (): void => {
    const full = draft.value.integrator === 'exact' ? checkDraft(draft.value) : quick.value
    settled.value = { ...full, after: quick.value }
  }
  settle()
  watch([draft, quick], ([now], [before]) => {
    clearTimeout(timer)
    if (now !== before) settle()
    else timer = setTimeout(settle, TYPING_PAUSE)
  })
  onScopeDispose(() => clearTimeout(timer))
}

/** The names that the user has given a meaning to. */
export const ownNames = computed(() => {
  const { states, inputs, parameters, disturbances, define } = draft.value
  return [...states, ...inputs, ...parameters, ...disturbances, ...define].map(({ name }) =>
    name.trim(),
  )
})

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

export const draftIsBlank = computed(() =>
  samePlant(draft.value, { ...blankDraft(), integrator: draft.value.integrator }),
)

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
  if (log) openLogs.value = []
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
  const named = { ...variables, ...file.parameters, ...file.disturbances, ...file.define }
  const within = (table: object = {}, known: Record<string, unknown> = {}): boolean =>
    (Array.isArray(table) ? table : Object.keys(table)).every(
      (name) => entryOf(known, name) !== undefined,
    )
  return (
    (file.next ? !file.derivative && !file.equations && !file.time : Boolean(file.time)) &&
    [file.next, file.derivative, file.error, file.sensors, file.wrap].every((table) =>
      within(table, file.states),
    ) &&
    [file.controller, file.delay].every((table) => within(table, file.inputs)) &&
    within(file.equilibrium, variables) &&
    within(file.units, named)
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
