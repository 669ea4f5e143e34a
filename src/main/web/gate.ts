/** Decides which requests the web host answers. Any page in the user's browser can send it one. */
import { randomBytes, timingSafeEqual } from 'node:crypto'
import type { IncomingMessage } from 'node:http'

export interface Refusal {
  status: number
  reason: string
}

/** Any port, since an SSH tunnel may listen on another. Other names would allow DNS rebinding. */
const LOOPBACK = /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/i

const NO_TOKEN: Refusal = {
  status: 401,
  reason: 'This address lacks the right token. Open the whole address that "basin serve" printed.',
}

const secret = (): string => randomBytes(24).toString('hex')

function matches(given: string | null | undefined, expected: string): boolean {
  const [a, b] = [Buffer.from(given ?? ''), Buffer.from(expected)]
  return a.length === b.length && timingSafeEqual(a, b)
}

export function splitTarget({ url = '' }: IncomingMessage): { path: string; token: string | null } {
  const [path, query] = url.split('?')
  return { path, token: new URLSearchParams(query).get('token') }
}

export class Gate {
  readonly token = secret()
  /**
   * Lets the page fetch its scripts and fonts, and nothing more. It is not the token, because a
   * browser sends a cookie to every port of a host.
   */
  readonly #pass = secret()

  cookie(request: IncomingMessage): string {
    return `${cookieName(request)}=${this.#pass}; Path=/; HttpOnly; SameSite=Strict`
  }

  checkAsset(request: IncomingMessage): Refusal | null {
    const { path, token } = splitTarget(request)
    const pass = new RegExp(`\\b${cookieName(request)}=(\\w+)`).exec(request.headers.cookie ?? '')
    const admitted = matches(token, this.token) || (path !== '/' && matches(pass?.[1], this.#pass))
    return checkSource(request, false) ?? (admitted ? null : NO_TOKEN)
  }

  checkSocket(request: IncomingMessage): Refusal | null {
    const { path, token } = splitTarget(request)
    const refusal = checkSource(request, true) ?? (matches(token, this.token) ? null : NO_TOKEN)
    return refusal ?? (path === '/socket' ? null : { status: 404, reason: 'Not found.' })
  }
}

/** Named after the port that the browser sees, so that two hosts do not replace each other's. */
function cookieName({ headers }: IncomingMessage): string {
  return `basin-${/\d*$/.exec(headers.host ?? '')![0]}`
}

function checkSource({ headers }: IncomingMessage, needsOrigin: boolean): Refusal | null {
  const { host = '', origin } = headers
  if (!LOOPBACK.test(host)) return { status: 403, reason: 'Basin answers on localhost only.' }
  if (origin === undefined ? needsOrigin : origin !== `http://${host}`) {
    return { status: 403, reason: 'Basin answers its own page only.' }
  }
  return null
}
