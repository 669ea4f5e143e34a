/** What is ticked, with the runs behind it, as the rows of a comparison. */
import type { FigureSource } from '../../core/figures/request.ts'
import { InputError } from '../../core/errors.ts'
import type { LyapunovFunction } from '../../core/lyapunov/function.ts'
import type { Status } from '../../core/run/result.ts'
import type { Run } from '../../main/service.ts'
import { service } from '../service.ts'
import { runName, searchText, sizeText } from '../words.ts'

export interface Entry {
  source: FigureSource
  run: Run
  name: string
  description: string
  /** A candidate's is always `sampled`, whatever its run went on to prove. */
  status: Status | null
  volume: number
  volumeText: string
  lyapunov: (LyapunovFunction & { level: number }) | null
}

function entryOf(source: FigureSource, run: Run): Entry | null {
  if (source.candidate === undefined) {
    return {
      source,
      run,
      name: runName(run),
      description: searchText(run),
      status: run.status,
      volume: run.volume ?? 0,
      volumeText: sizeText(run.volume, run.volumeError),
      lyapunov: run.result?.lyapunov ?? null,
    }
  }
  const candidate = run.candidates.at(source.candidate)
  if (!candidate) return null
  return {
    source,
    run,
    name: `${runName(run)}, candidate ${source.candidate + 1}`,
    description: `Found at evaluation ${candidate.evaluation}`,
    status: 'sampled',
    volume: candidate.volume,
    volumeText: sizeText(candidate.volume),
    lyapunov: { ...candidate.lyapunov, level: candidate.level },
  }
}

/** Gives the entries, and the sources that no longer exist. */
export async function loadEntries(
  sources: FigureSource[],
): Promise<{ entries: Entry[]; gone: FigureSource[] }> {
  const runs = new Map<number, Run>()
  await Promise.all(
    [...new Set(sources.map(({ id }) => id))].map(async (id) => {
      try {
        runs.set(id, await service.getRun({ id }))
      } catch (error) {
        if (!(error instanceof InputError)) throw error
      }
    }),
  )
  // A lost connection is refused like a deleted run. This throws then, so that no tick is dropped.
  if (sources.some(({ id }) => !runs.has(id))) await service.about({})
  const found = sources.map((source) =>
    runs.has(source.id) ? entryOf({ ...source }, runs.get(source.id)!) : null,
  )
  return {
    entries: found.filter((entry) => entry !== null),
    gone: sources.filter((_, at) => !found[at]),
  }
}
