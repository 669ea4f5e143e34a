/** A table of boxes beyond the level set: grown, checked, then measured. */
import type { GrowthTable } from '../control/controller.ts'
import type { growDomain, Seed } from '../growth/grow.ts'
import { beginCeiling, type PendingCeiling } from '../outer-bound/ceiling.ts'
import type { Plant } from '../plant/plant.ts'
import { verifyTable } from '../proof/table/check.ts'
import { measureDomain } from '../proof/table/measure.ts'
import type { Context } from '../run/context.ts'
import { Deadline } from '../run/deadline.ts'
import { growthReport } from '../run/outcome.ts'
import type { GrowthReport, Region } from '../run/result.ts'
import type { Settings } from '../run/settings.ts'

/** The share of the growth stage's progress that passes before the check of its table. */
const GROWING_SHARE = 0.8

/** The share of a domain's volume that may go uncounted along the level set's edge, to save time. */
const UNCOUNTED_SHARE = 1e-3

interface Grown {
  table: GrowthTable | null
  domain: Region
  growth: GrowthReport | null
  notices: string[]
  ceiling?: PendingCeiling | null
}

/** After a cancellation, the check of the table has the same moment of grace as a proof. */
export async function growAndCheck(
  plant: Plant,
  seed: Seed,
  settings: Settings,
  context: Context,
  grow: typeof growDomain,
): Promise<Grown> {
  const part = (from: number, to: number): Context => ({
    ...context,
    report: (progress) =>
      context.report({ ...progress, fraction: from + (to - from) * progress.fraction }),
  })
  context.report({ stage: 'growth', fraction: 0, volume: seed.levelSet.volume })
  let ceiling = null as PendingCeiling | null
  const { table, tally } = await grow(
    plant,
    seed,
    settings,
    part(0, GROWING_SHARE),
    (known, volume) => {
      ceiling = beginCeiling(plant, { ...seed, known, volume }, settings, context)
    },
  )
  const deadline = new Deadline(context, null)
  const checking = { ...part(GROWING_SHARE, 1), cancelled: () => deadline.over('proof') !== null }
  const verdict = table && (await verifyTable(plant, seed, table, checking))
  if (verdict && !verdict.holds) {
    ceiling?.drop()
    const notice = `The grown boxes were dropped because the checker did not accept them, so the domain is the level set alone. ${verdict.reason}`
    return { table: null, domain: seed.levelSet, growth: null, notices: [notice] }
  }
  const domain = table
    ? measureDomain(seed, seed.levelSet, table, checking.cancelled, UNCOUNTED_SHARE)
    : seed.levelSet
  context.report({ stage: 'growth', fraction: 1, volume: domain.volume })
  return { table, domain, growth: growthReport(tally, table, domain), notices: [], ceiling }
}
