/** Sentences about an analysis that the command line and the app share. */
import { formatNumber } from '../text/format.ts'
import type { Analysis, FitReport, LogSummary, VisitReport } from './report.ts'

/** A percentage, rounded down so that only the whole reads as 100 %. */
export const formatShare = (share: number): string => `${Math.floor(share * 1000 + 1e-9) / 10} %`

export function describeLog({ form, rows, transitions, episodes, step }: LogSummary): string {
  if (form === 'transitions') return `${transitions} transitions`
  const stretches = episodes === 1 ? '1 episode' : `${episodes} episodes`
  const apart = step === null ? '' : `, time step ${formatNumber(step)}`
  return `${transitions} transitions from a time series of ${rows} rows in ${stretches}${apart}`
}

export function describeCheck({ rows, check }: Pick<Analysis, 'rows' | 'check'>): string {
  return check.outside === 0
    ? `The present bound covers all ${rows} transitions.`
    : `The present bound covers ${formatShare(check.coverage)} of the ${rows} transitions; ${check.outside} ${check.outside === 1 ? 'lies' : 'lie'} outside it.`
}

export function describeHeldOut({ heldOut }: FitReport): string {
  return heldOut
    ? `Fitted without ${heldOut.rows} held-out rows, the bound covered ${formatShare(heldOut.coverage)} of them.`
    : 'There are too few rows to hold any out, so nothing is known about fresh data.'
}

export function describeVisits({ cells, share, ranges }: VisitReport): string {
  const grid = ranges.length > 4 ? `${cells ** ranges.length}` : ranges.map(() => cells).join(' × ')
  return `The data visit ${formatShare(share)} of the box, cut into ${grid} cells.`
}
