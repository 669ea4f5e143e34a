import { createBirpc } from 'birpc'
import { once } from 'node:events'
import { mkdirSync, writeFileSync } from 'node:fs'
import { request, type IncomingMessage } from 'node:http'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { WebSocket } from 'ws'
import { decodeMessage, encodeMessage, MESSAGE_BYTES } from '../../../src/core/wire.ts'
import { Database } from '../../../src/main/history/database.ts'
import type { HostFunctions } from '../../../src/main/service.ts'
import { startWebHost, type WebHost } from '../../../src/main/web/server.ts'
import { PATIENTLY } from '../../support/application.ts'
import { scratchFolders } from '../../support/scratch.ts'
import { storeRun } from '../../support/stored.ts'

const folder = scratchFolders()()
const history = join(folder, 'h.sqlite')
let host: WebHost
let url: URL

beforeAll(async () => {
  const assets = join(folder, 'site')
  mkdirSync(join(assets, 'assets'), { recursive: true })
  writeFileSync(join(assets, 'index.html'), 'the page')
  writeFileSync(join(assets, 'assets/app.js'), 'the script')
  writeFileSync(join(folder, 'outside.js'), 'not an asset')
  host = await startWebHost({ history, port: 0, assets })
  url = new URL(host.url)
})
afterAll(() => host.close())

/** Always goes to the test's own host, with the path exactly as it is given. */
async function get(path: string, headers = {}, method = 'GET') {
  const sent = request({ host: url.hostname, port: url.port, path, headers, method }).end()
  const [response] = (await once(sent, 'response')) as [IncomingMessage]
  return { status: response.statusCode, headers: response.headers, body: await text(response) }
}

async function openSocket(
  query = url.search,
  headers: Record<string, string> = { origin: url.origin },
) {
  const socket = new WebSocket(`ws://${url.host}/socket${query}`, { headers })
  const [[upgrade]] = await Promise.all([once(socket, 'upgrade'), once(socket, 'open')])
  return Object.assign(socket, { raw: (upgrade as IncomingMessage).socket })
}

async function connect(emit = () => {}) {
  const socket = await openSocket()
  return createBirpc<HostFunctions>(
    { emit },
    {
      post: (bytes) => socket.send(bytes),
      on: (receive) => socket.on('message', receive),
      serialize: encodeMessage,
      deserialize: decodeMessage,
    },
  )
}

test('it is on loopback, and the token opens the page under a strict policy', async () => {
  expect(url.hostname).toBe('127.0.0.1')
  const { body, headers } = await get(`/${url.search}`)
  expect(body).toBe('the page')
  expect(headers['content-security-policy']).toContain("default-src 'none'")
  expect(headers['content-security-policy']).not.toContain('unsafe')
})

test('a missing or wrong token is refused', async () => {
  for (const query of ['', '?token=', `${url.search}0`, `?token=${'0'.repeat(48)}`]) {
    expect((await get(`/${query}`)).status).toBe(401)
    expect((await get(`/assets/app.js${query}`)).status).toBe(401)
    await expect(openSocket(query)).rejects.toThrow('401')
  }
})

test("the page's cookie fetches its assets, but opens no socket", async () => {
  const cookie = (await get(`/${url.search}`)).headers['set-cookie']![0].split(';')[0]
  expect(cookie).not.toContain(url.searchParams.get('token'))
  expect((await get('/assets/app.js', { cookie })).body).toBe('the script')
  await expect(openSocket('', { origin: url.origin, cookie })).rejects.toThrow('401')
})

test('a foreign Host or Origin is refused, even with the token', async () => {
  const foreign = [
    { host: 'other.invalid', origin: 'http://other.invalid' },
    { host: `localhost.other.invalid:${url.port}`, origin: url.origin },
    { origin: 'http://other.invalid' },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
  ] as Record<string, string>[]
  for (const headers of foreign) {
    expect((await get(`/${url.search}`, headers)).status).toBe(403)
    await expect(openSocket(url.search, headers)).rejects.toThrow('403')
  }
  await expect(openSocket(url.search, {})).rejects.toThrow('403')
})

test("a tunnel's own port is accepted", async () => {
  const socket = await openSocket(url.search, { host: 'localhost:9', origin: 'http://localhost:9' })
  expect(socket.readyState).toBe(WebSocket.OPEN)
})

test('nothing outside the assets is served', async () => {
  const paths = [
    '/../outside.js',
    '/assets/../../outside.js',
    '/%2e%2e/outside.js',
    '/..%2foutside.js',
    '/..\\outside.js',
    `/${join(folder, 'outside.js')}`,
    '/assets',
    '/%',
  ]
  for (const path of paths)
    expect((await get(encodeURI(path).replaceAll('%25', '%') + url.search)).status, path).toBe(404)
  expect((await get(`/${url.search}`, {}, 'POST')).status).toBe(405)
})

test('an oversized message is refused at its header, and the host lives on', async () => {
  const socket = await openSocket()
  const header = Buffer.alloc(14)
  header.set([0x82, 0xff])
  header.writeBigUInt64BE(BigInt(MESSAGE_BYTES + 1), 2)
  socket.raw.write(header)
  expect((await once(socket, 'close'))[0]).toBe(1009)
  expect(await (await connect()).call('about', {})).toMatchObject({ ok: true })
})

test.each([Uint8Array.of(0xc1), encodeMessage(null), 'text'])(
  'a garbled message closes only its own socket',
  async (message) => {
    const socket = await openSocket()
    socket.send(message)
    expect((await once(socket, 'close'))[0]).toBe(1007)
  },
)

test("calls are answered, and another connection's run comes as an event", async () => {
  const emit = vi.fn()
  const remote = await connect(emit)
  const database = new Database(history)
  const id = storeRun(database)
  database.close()
  await vi.waitFor(
    () => expect(emit).toHaveBeenCalledWith({ type: 'runs-changed', ids: [id] }),
    PATIENTLY,
  )
  expect(await remote.call('getRun', { id })).toMatchObject({
    ok: true,
    value: { status: 'proved' },
  })
  expect(await remote.call('getRun', { id: NaN })).toMatchObject({ ok: false, kind: 'input' })
})

test('a port in use is named', async () => {
  await expect(startWebHost({ history, port: Number(url.port) })).rejects.toThrow('is in use')
})
