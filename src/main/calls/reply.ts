/** Errors cross threads and processes as data. */
import { InputError } from '../../core/errors.ts'
import type { Reply } from '../service.ts'

export function failureReply(error: unknown): Reply & { ok: false } {
  if (error instanceof InputError) {
    return { ok: false, kind: 'input', message: error.message, problems: error.problems }
  }
  const message = error instanceof Error ? error.message : String(error)
  return { ok: false, kind: 'internal', message, problems: [] }
}

export async function toReply(work: () => unknown): Promise<Reply> {
  try {
    return { ok: true, value: await work() }
  } catch (error) {
    return failureReply(error)
  }
}

export function fromReply(reply: Reply): unknown {
  if (reply.ok) return reply.value
  throw reply.kind === 'input' ? new InputError(reply.problems) : new Error(reply.message)
}
