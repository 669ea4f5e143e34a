/** Wording that several commands share. */
import type { Status } from '../../core/run/result.ts'
import { volumeText } from '../../core/run/statement.ts'
import type { RunRow } from '../service.ts'
import { green, red, yellow } from './style.ts'

const COLOURS: Record<Status, (text: string) => string> = {
  proved: green,
  'proved-to-neighbourhood': green,
  sampled: yellow,
  none: red,
}

/** The status, with the state where the run did not simply finish. */
export function outcomeWord({ status, state }: Pick<RunRow, 'status' | 'state'>): string {
  if (status === null) return state === 'failed' ? red(state) : yellow(state)
  return COLOURS[status](status) + (state === 'finished' ? '' : ` (${state})`)
}

export const rowVolume = ({ volume, volumeError }: RunRow): string =>
  volume ? volumeText({ volume, volumeError }) : ''

export const runsText = (ids: number[]): string =>
  `${ids.length === 1 ? 'run' : 'runs'} ${ids.join(', ')}`

export function localTime(iso: string): string {
  const time = new Date(iso)
  const shifted = new Date(time.getTime() - time.getTimezoneOffset() * 60_000)
  return shifted.toISOString().slice(0, 16).replace('T', ' ')
}
