import { createBirpc } from 'birpc'
import type { WebSocket } from 'ws'
import { decodeMessage, encodeMessage } from '../../core/wire.ts'
import type { Application } from '../application.ts'
import type { HostFunctions, PageFunctions } from '../service.ts'

const INVALID_DATA = 1007

/** Passes one page's calls to the application, and the application's events to the page. */
export function serveConnection(socket: WebSocket, application: Application): void {
  const page = createBirpc<PageFunctions, HostFunctions>(
    { call: application.call },
    {
      post: (bytes) => socket.send(bytes),
      on: (receive) =>
        socket.on('message', (bytes: Buffer) =>
          Promise.resolve(receive(bytes)).catch(() => socket.close(INVALID_DATA)),
        ),
      serialize: encodeMessage,
      deserialize: decodeMessage,
      // Left to itself, birpc would also find what every object inherits.
      resolver: (name) => (name === 'call' ? (application.call as never) : undefined),
      eventNames: ['emit'],
    },
  )
  const unsubscribe = application.subscribe((event) => void page.emit(event))
  socket.on('close', unsubscribe)
  // An oversized or malformed frame: ws has already closed the socket with the proper code.
  socket.on('error', unsubscribe)
}
