/** Parts that the arguments of several calls share. */
import { z } from 'zod'
import { LIMITS } from '../../core/limits.ts'
import type { PlantFile } from '../../core/plant/plant.ts'
import { checkPlantFile } from '../../core/plant/shape.ts'
import { resolveSettings } from '../../core/run/settings.ts'

export const nothing = z.strictObject({})
export const id = z.int().min(0)
export const oneRun = z.strictObject({ id })
export const someRuns = z.strictObject({ ids: z.array(id).max(100_000) })

export const annotation = {
  name: z.string().max(LIMITS.runNameLength),
  note: z.string().max(LIMITS.runNoteLength),
  tags: z.array(z.string().min(1).max(LIMITS.runNameLength)).max(LIMITS.runTags),
}

/** Plant and settings throw their own `InputError`, whose paths the wizard marks in place. */
export const runRequest = z.strictObject({
  plant: z.custom<PlantFile>().transform(checkPlantFile),
  settings: z.unknown().transform((given) => resolveSettings(given)),
  name: annotation.name.optional(),
})

export const namedFile = z.strictObject({
  name: z.string().max(1000),
  bytes: z.custom<Uint8Array>((value) => value instanceof Uint8Array, 'Expected bytes'),
})
