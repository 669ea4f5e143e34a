import type { ShallowRef } from 'vue'
import type { RunRequest } from '../../main/service.ts'
import { service } from '../service.ts'
import { useLoaded } from '../state/loaded.ts'
import { countText, durationText } from '../words.ts'

/** The time and memory that the runs will take in all, in words; or why they cannot run. */
export function useEstimate(requests: () => RunRequest[]): {
  value: ShallowRef<string | undefined>
  error: ShallowRef<unknown>
} {
  return useLoaded(requests, estimateText, () => false)
}

async function estimateText(requests: RunRequest[]): Promise<string> {
  if (requests.length === 0) return ''
  const estimates = new Map<string, ReturnType<typeof service.estimate>>()
  const all = await Promise.all(
    requests.map(({ plant, settings }) => {
      const key = JSON.stringify([plant, { ...settings, seed: 0 }])
      if (!estimates.has(key)) estimates.set(key, service.estimate({ plant, settings }))
      return estimates.get(key)!
    }),
  )
  const rough = (value: number): number => Number(Math.ceil(value).toPrecision(2))
  const seconds = rough(all.reduce((sum, estimate) => sum + estimate.seconds, 0))
  const megabytes = rough(Math.max(...all.map((estimate) => estimate.megabytes)))
  const time = seconds < 60 ? `${seconds} s` : durationText(60 * Math.round(seconds / 60))
  return `About ${time} and ${countText(megabytes)} MB`
}
