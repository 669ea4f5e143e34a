/** The `Transport` of a browser: a socket to the web host, and the browser's own file dialogs. */
import { createBirpc, type BirpcReturn } from 'birpc'
import { checkFileSize, FILE_KINDS, type FileKind } from '../core/file-kinds.ts'
import { decodeMessage, encodeMessage, MESSAGE_BYTES } from '../core/wire.ts'
import type {
  HostFunctions,
  NamedFile,
  PageFunctions,
  ServiceEvent,
  Transport,
} from '../main/service.ts'

const RETRY_MS = 2000
const LOST =
  'Basin cannot be reached. If "basin serve" was started again, open the new address that it printed.'

type Host = BirpcReturn<HostFunctions, PageFunctions>

export function webTransport(): Transport {
  const listeners = new Set<(event: ServiceEvent) => void>()
  const emit = (event: ServiceEvent): void => listeners.forEach((listener) => listener(event))
  const address = `ws://${location.host}/socket${location.search}`
  let connected = true
  let host = connect()

  function setConnected(now: boolean): void {
    if (now !== connected) emit({ type: 'connection', connected: (connected = now) })
  }

  /** Gives null when the host does not answer. A link that ends is tried again and again. */
  function connect(): Promise<Host | null> {
    const socket = new WebSocket(address)
    socket.binaryType = 'arraybuffer'
    const remote = createBirpc<HostFunctions, PageFunctions>(
      { emit },
      {
        post(bytes: Uint8Array<ArrayBuffer>) {
          checkFileSize('What was chosen', bytes.length, MESSAGE_BYTES)
          socket.send(bytes)
        },
        on: (receive) => (socket.onmessage = ({ data }) => receive(new Uint8Array(data))),
        serialize: encodeMessage,
        deserialize: decodeMessage,
        timeout: -1,
      },
    )
    return new Promise((resolve) => {
      socket.onopen = () => {
        resolve(remote)
        setConnected(true)
      }
      socket.onclose = () => {
        resolve(null)
        host = Promise.resolve(null)
        remote.$close(new Error(LOST))
        setConnected(false)
        setTimeout(() => (host = connect()), RETRY_MS)
      }
    })
  }

  return {
    async call(method, input) {
      try {
        const remote = await host
        if (!remote) throw new Error(LOST)
        return await remote.call(method, input)
      } catch (error) {
        return { ok: false, kind: 'input', message: (error as Error).message, problems: [] }
      }
    },
    subscribe(listener) {
      listeners.add(listener)
      return () => listeners.delete(listener)
    },
    openFiles,
    saveFiles,
  }
}

async function openFiles(kind: FileKind): Promise<NamedFile[]> {
  const { extensions, many, bytes } = FILE_KINDS[kind]
  const accept = extensions.map((extension) => `.${extension}`).join()
  const input = Object.assign(document.createElement('input'), {
    type: 'file',
    multiple: many,
    accept,
  })
  await new Promise((resolve) => {
    input.onchange = input.oncancel = resolve
    input.click()
  })
  return Promise.all(
    [...input.files!].map(async (file) => {
      checkFileSize(file.name, file.size, bytes)
      return { name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) }
    }),
  )
}

/** The browser asks where a download goes, or puts it in its usual folder. */
async function saveFiles(files: NamedFile[]): Promise<boolean> {
  for (const { name, bytes } of files) {
    const blob = new Blob([bytes as Uint8Array<ArrayBuffer>], { type: 'application/octet-stream' })
    const href = URL.createObjectURL(blob)
    Object.assign(document.createElement('a'), { href, download: name }).click()
    setTimeout(() => URL.revokeObjectURL(href), 60_000)
  }
  return true
}
