/** The built renderer, as both the window and the web host serve it. */
import { readFile } from 'node:fs/promises'
import { extname, join } from 'node:path'
import { packageRoot } from './paths.ts'

const RENDERER_FOLDER = join(packageRoot, 'out', 'renderer')

export const SECURITY_HEADERS = {
  'Content-Security-Policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "font-src 'self'",
    "img-src 'self' data: blob:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; '),
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
}

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.ttf': 'font/ttf',
  '.otf': 'font/otf',
  '.woff': 'font/woff',
  '.woff2': 'font/woff2',
}

/** Plain names between slashes. None starts with a dot, and nothing is decoded, so none leads out. */
const ASSET_PATH = /^(\/[\w-][\w.-]*)+$/

export interface Asset {
  bytes: Uint8Array<ArrayBuffer>
  headers: Record<string, string>
}

/** Null for any path that is not one of the renderer's files. */
export async function readAsset(pathname: string, folder = RENDERER_FOLDER): Promise<Asset | null> {
  const path = pathname === '/' ? '/index.html' : pathname
  const type = TYPES[extname(path)]
  if (!type || !ASSET_PATH.test(path)) return null
  const bytes = await readFile(join(folder, path)).catch(() => null)
  // The names under /assets hold a hash of their content.
  const cache = path.startsWith('/assets/') ? 'private, max-age=86400' : 'no-store'
  return (
    bytes && {
      bytes,
      headers: { ...SECURITY_HEADERS, 'Content-Type': type, 'Cache-Control': cache },
    }
  )
}
