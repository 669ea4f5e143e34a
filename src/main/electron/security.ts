/** The window loads the built renderer from a scheme of Basin's own, and can reach nothing else. */
import { app, protocol, session } from 'electron'
import { readAsset } from '../assets.ts'

const SCHEME = 'basin'
const HOST = 'app'

export const PAGE = `${SCHEME}://${HOST}/`

/** `origin` is "null" for such a scheme, so protocol and host are compared. */
export function isOwnPage(address = ''): boolean {
  const url = URL.parse(address)
  return url?.protocol === `${SCHEME}:` && url.host === HOST
}

/** Must be called once, before the app is ready. */
export function restrictPages(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ])
  app.on('web-contents-created', (_, contents) => {
    contents.on('will-navigate', (event) => event.preventDefault())
    contents.on('will-attach-webview', (event) => event.preventDefault())
    contents.setWindowOpenHandler(() => ({ action: 'deny' }))
  })
}

export function servePages(): void {
  session.defaultSession.setPermissionRequestHandler((_contents, _permission, grant) =>
    grant(false),
  )
  session.defaultSession.setPermissionCheckHandler(() => false)
  protocol.handle(SCHEME, async ({ url }) => {
    const asset = isOwnPage(url) ? await readAsset(new URL(url).pathname) : null
    return asset
      ? new Response(asset.bytes, { headers: asset.headers })
      : new Response(null, { status: 404 })
  })
}
