/** The runs, and candidates inside runs, that are ticked for comparison. */
import { z } from 'zod'
import type { FigureSource } from '../../core/figures/request.ts'
import { storedRef } from './stored.ts'

const sources = z.array(z.object({ id: z.int(), candidate: z.int().optional() }))

export const compared = storedRef<FigureSource[]>('compared', sources, [])

export const sourceKey = ({ id, candidate }: FigureSource): string => `${id}/${candidate ?? ''}`

export function isCompared(source: FigureSource): boolean {
  return compared.value.some((other) => sourceKey(other) === sourceKey(source))
}

export function toggleCompared(source: FigureSource): void {
  const others = compared.value.filter((other) => sourceKey(other) !== sourceKey(source))
  compared.value = isCompared(source) ? others : [...others, source]
}
