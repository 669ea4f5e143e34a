import { keptKey, keptSchema, type Kept } from '../../core/figures/request.ts'
import { service } from '../service.ts'

/** How a figure was last exported; null when it never was, or when that cannot be read. */
export async function readKept(name: string): Promise<Kept | null> {
  const stored = await service.getPreference({ key: keptKey(name) }).catch(() => null)
  return keptSchema.safeParse(stored).data ?? null
}
