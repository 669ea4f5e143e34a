/** The renderer's one door to the application: the service's calls, its events and the host's dialogs. */
import { isProxy, toRaw } from 'vue'
import { InputError } from '../core/errors.ts'
import type { Service, ServiceEvent, Transport } from '../main/service.ts'
import { webTransport } from './web-transport.ts'

declare global {
  interface Window {
    /** Set by Electron's preload; absent in a browser. */
    basin?: Transport
  }
}

/** A copy that holds no Vue proxy, since those cannot cross Electron's bridge. */
function plain<T>(value: T): T {
  const raw: unknown = isProxy(value) ? toRaw(value) : value
  if (Array.isArray(raw)) return raw.map(plain) as T
  if (raw === null || typeof raw !== 'object' || ArrayBuffer.isView(raw)) return raw as T
  return Object.fromEntries(Object.entries(raw).map(([key, item]) => [key, plain(item)])) as T
}

const host = window.basin ?? webTransport()

export const transport: Pick<Transport, 'openFiles' | 'saveFiles'> = {
  openFiles: (kind) => host.openFiles(kind),
  saveFiles: (files) => host.saveFiles(plain(files)),
}

/** A refused call throws an `InputError` with its problems; a fault throws a plain `Error`. */
export const service = new Proxy({} as Service, {
  get: (_target, method: keyof Service) => async (input: unknown) => {
    const reply = await host.call(method, plain(input))
    if (reply.ok) return reply.value
    if (reply.kind === 'internal') throw new Error(reply.message)
    throw new InputError(reply.problems.length > 0 ? reply.problems : reply.message)
  },
})

/** Listens to the service until the function that it gives is called. */
export function onEvent(listener: (event: ServiceEvent) => void): () => void {
  return host.subscribe(listener)
}
