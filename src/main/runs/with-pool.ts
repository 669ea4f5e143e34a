import type { Context } from '../../core/run/context.ts'
import { createPool } from '../workers/pool.ts'
import { threadCount } from './study-thread.ts'

/** Does work of the core that is not a study, on all cores. It keeps the calling thread busy too. */
export async function withPool<T>(
  onProgress: (fraction: number) => void,
  work: (context: Context) => Promise<T>,
): Promise<T> {
  const pool = createPool(threadCount())
  try {
    return await work({
      pool,
      report: ({ fraction }) => onProgress(fraction),
      cancelled: () => false,
    })
  } finally {
    await pool.close()
  }
}
