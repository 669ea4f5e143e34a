/** An outcome as it is stored. Packing is slow for a large one, so the study's own thread does it. */
import { gunzipSync, gzipSync } from 'node:zlib'
import type { Candidate, Detail, Outcome, Result } from '../../core/run/result.ts'

export interface PackedOutcome {
  result: Result
  /** Each as JSON. */
  candidates: string[]
  /** The detail without its candidates, which have a table of their own. */
  detail: Uint8Array
}

export function packOutcome({ result, detail: { candidates, ...rest } }: Outcome): PackedOutcome {
  return {
    result,
    candidates: candidates.map((candidate) => JSON.stringify(candidate)),
    detail: gzipSync(JSON.stringify(rest), { level: 2 }),
  }
}

export function unpackDetail(packed: Uint8Array, candidates: Candidate[]): Detail {
  return { ...JSON.parse(gunzipSync(packed).toString()), candidates }
}
