/** Runs for tests of the history, made without running a study. */
import { randomUUID } from 'node:crypto'
import {
  EMPTY_REGION,
  type Candidate,
  type Outcome,
  type Status,
} from '../../src/core/run/result.ts'
import { resolveSettings } from '../../src/core/run/settings.ts'
import type { Database } from '../../src/main/history/database.ts'
import { addRun, endRun, type NewRun } from '../../src/main/history/lifecycle.ts'
import { packOutcome } from '../../src/main/history/outcome.ts'

export const HALVING = {
  name: 'Halving',
  states: { x: [-1, 1] as [number, number] },
  next: { x: 'x/2' },
}

export function newRun(changes: Partial<NewRun> = {}): NewRun {
  const created = new Date().toISOString()
  const run = { project: HALVING.name, name: '', note: '', tags: [], created, version: '0.0.0' }
  return { uuid: randomUUID(), plant: HALVING, settings: resolveSettings(), ...run, ...changes }
}

export function candidate(evaluation: number): Candidate {
  return {
    evaluation,
    lyapunov: { formula: `${evaluation}*x^2`, family: null },
    level: 1,
    volume: evaluation / 10,
  }
}

export function outcomeOf(status: Status, volume: number): Outcome {
  const region = { ...EMPTY_REGION, volume }
  const result = {
    ...{ status, statement: '', advice: [], notices: [], levelSet: region, domain: region },
    ...{ lyapunov: null, neighbourhood: null, ceiling: null, controller: null, search: null },
    ...{ sampled: null, proof: null, growth: null, simulation: null, seconds: { total: 1 } },
  }
  return {
    result,
    detail: { controller: null, candidates: [candidate(1)], sampled: null, ceiling: null },
  }
}

export function storeRun(
  database: Database,
  changes: Partial<NewRun> = {},
  outcome = outcomeOf('proved', 1),
) {
  return database.write(() => {
    const id = addRun(database, newRun(changes), null)
    endRun(database, id, { state: 'finished', outcome: packOutcome(outcome), failure: null })
    return id
  })
}
