import type { Candidate } from './result.ts'
import type { Settings } from './settings.ts'

/**
 * Settings that go on from a run's best candidate, which is its last. A run that had none yet, or
 * that has a typed function, simply starts again.
 */
export function resumeSettings(run: { settings: Settings; candidates: Candidate[] }): Settings {
  const best = run.candidates.at(-1)?.lyapunov
  return best && run.settings.lyapunov === null ? { ...run.settings, start: best } : run.settings
}
