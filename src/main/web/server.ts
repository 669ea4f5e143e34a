/** The web host: the renderer and the service on loopback, for a browser or an SSH tunnel. */
import { once } from 'node:events'
import { createServer, STATUS_CODES, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { WebSocketServer } from 'ws'
import { InputError } from '../../core/errors.ts'
import { MESSAGE_BYTES } from '../../core/wire.ts'
import { openApplication } from '../application.ts'
import { readAsset, SECURITY_HEADERS } from '../assets.ts'
import { serveConnection } from './connection.ts'
import { Gate, splitTarget, type Refusal } from './gate.ts'

export interface WebOptions {
  history?: string
  /** 0 takes any free port. */
  port: number
  /** The built renderer, where it is not in its usual place. */
  assets?: string
}

export interface WebHost {
  /** With this launch's token. */
  url: string
  close(): Promise<void>
}

export async function startWebHost({ history, port, assets }: WebOptions): Promise<WebHost> {
  const application = openApplication({ history, interactive: true })
  application.open()
  const gate = new Gate()
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MESSAGE_BYTES })

  const server = createServer(async (request, response) => {
    const refusal = gate.checkAsset(request)
    if (refusal) return refuse(response, refusal)
    if (request.method !== 'GET' && request.method !== 'HEAD') {
      return refuse(response, { status: 405, reason: 'Only GET is allowed.' })
    }
    const asset = await readAsset(splitTarget(request).path, assets)
    if (!asset) return refuse(response, { status: 404, reason: 'Not found.' })
    response.writeHead(200, { ...asset.headers, 'Set-Cookie': gate.cookie(request) })
    response.end(asset.bytes)
  })

  server.on('upgrade', (request, socket, head) => {
    const refusal = gate.checkSocket(request)
    if (!refusal) {
      return sockets.handleUpgrade(request, socket, head, (ws) => serveConnection(ws, application))
    }
    const line = `HTTP/1.1 ${refusal.status} ${STATUS_CODES[refusal.status]}`
    socket.on('error', () => socket.destroy())
    socket.end(`${line}\r\nConnection: close\r\n\r\n`, () => socket.destroy())
  })

  try {
    await once(server.listen(port, '127.0.0.1'), 'listening')
  } catch (error) {
    await application.close()
    const { code } = error as NodeJS.ErrnoException
    if (code !== 'EADDRINUSE' && code !== 'EACCES') throw error
    const cause = code === 'EACCES' ? 'is not open to you' : 'is in use'
    throw new InputError(`Port ${port} ${cause}. Choose another with --port, or leave that out.`)
  }

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/?token=${gate.token}`,
    async close() {
      const closed = once(server.close(), 'close')
      server.closeAllConnections()
      for (const socket of sockets.clients) socket.terminate()
      await Promise.all([closed, application.close()])
    },
  }
}

function refuse(response: ServerResponse, { status, reason }: Refusal): void {
  response.writeHead(status, { ...SECURITY_HEADERS, 'Content-Type': 'text/plain; charset=utf-8' })
  response.end(`${reason}\n`)
}
