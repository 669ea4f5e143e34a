/**
 * A pool of threads for the core's jobs. General pools hand each task to one idle thread; here every
 * thread keeps a job's compiled state and takes inputs off a shared cursor, the calling thread too.
 * So a batch of tasks of 0.1 ms is worth sharing, and a thread that is starting or busy delays nothing.
 */
import { Worker } from 'node:worker_threads'
import type { Job, Pool, Session } from '../../core/parallel.ts'
import { workerUrl } from '../paths.ts'
import { endThread } from './end.ts'
import { heapLimits } from './limits.ts'
import { takeShare, type Answer, type Request, type Share } from './pool-protocol.ts'

const TICK_MS = 20

export interface ThreadPool extends Pool {
  close(): Promise<void>
}

/**
 * The caller is one of the `threads` and is kept busy, so it should be a worker itself. It maps each job
 * alone for its first `aloneMs`, since another thread would first have to start and compile that job's code.
 * The other threads start after a third of that, to be ready in time.
 */
export function createPool(threads: number, aloneMs = 0): ThreadPool {
  const batches = new Map<number, { receive(share: Share): void; reject(error: Error): void }>()
  const spent = new Map<string, number>()
  let workers: Worker[] | undefined
  let failure: Error | null = null
  let lastId = 0

  const fail = (error: Error): void => {
    failure ??= error
    for (const batch of batches.values()) batch.reject(failure)
    batches.clear()
  }
  const start = (): Worker[] =>
    Array.from({ length: threads - 1 }, () =>
      new Worker(workerUrl('pool-worker'), { resourceLimits: heapLimits(threads - 1) })
        .on('message', ({ batch, share }: Answer) => batches.get(batch)?.receive(share))
        .on('error', fail)
        .on('exit', (code) => fail(new Error(`A worker thread stopped with code ${code}.`))),
    )
  const broadcast = (request: Request): void =>
    (workers ??= start()).forEach((worker) => worker.postMessage(request))

  function open<Setup, Input, Output>(
    job: Job<Setup, Input, Output>,
    setup: Setup,
  ): Session<Input, Output> {
    const run = job.open(setup)
    let session = 0

    const begin: Session<Input, Output>['begin'] = (inputs) => {
      if (session === 0)
        broadcast({ type: 'open', session: (session = ++lastId), job: job.name, setup })
      const batch = ++lastId
      const outputs = new Array<Output>(inputs.length)
      const { promise, resolve, reject } = Promise.withResolvers<Output[]>()
      let missing = inputs.length
      const receive = (share: Share): void => {
        for (const [index, output] of share) outputs[index] = output as Output
        if ((missing -= share.length) > 0) return
        batches.delete(batch)
        resolve(outputs)
      }
      const cursor = new Int32Array(new SharedArrayBuffer(4))
      broadcast({ type: 'map', session, batch, inputs, cursor })
      batches.set(batch, { receive, reject })
      // A failure counts only once the outputs are asked for.
      promise.catch(() => {})
      return async (whileWaiting) => {
        if (failure) throw failure
        receive(takeShare(inputs, cursor, run))
        const ticking = whileWaiting && setInterval(whileWaiting, TICK_MS)
        return promise.finally(() => clearInterval(ticking))
      }
    }

    async function map(inputs: readonly Input[]): Promise<Output[]> {
      if (threads === 1 || inputs.length < 2) return inputs.map((input) => run(input))
      const outputs: Output[] = []
      const origin = performance.now() - (spent.get(job.name) ?? 0)
      while (outputs.length < inputs.length && performance.now() - origin < aloneMs)
        outputs.push(run(inputs[outputs.length]))
      spent.set(job.name, performance.now() - origin)
      if (performance.now() - origin > aloneMs / 3) workers ??= start()
      const rest = inputs.slice(outputs.length)
      return rest.length > 0 ? outputs.concat(await begin(rest)()) : outputs
    }

    return { map, begin, close: () => void (session > 0 && broadcast({ type: 'close', session })) }
  }

  if (aloneMs === 0) workers = start()
  return {
    threads,
    open,
    async close() {
      await Promise.all((workers ?? []).map((worker) => endThread(worker)))
    },
  }
}
