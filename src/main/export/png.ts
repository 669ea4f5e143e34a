import { renderAsync } from '@resvg/resvg-js'
import { crc32, deflateSync } from 'node:zlib'
import { InputError } from '../../core/errors.ts'
import type { Sheet } from '../../core/figures/draw/sheet.ts'
import { LIMITS } from '../../core/limits.ts'
import type { Family } from './fonts.ts'
import { drawChart, wrapSvg } from './svg.ts'

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1')

/** A bitmap on white that states its resolution, so that it is placed at its final size. */
export async function pngFile(sheet: Sheet, family: Family, dpi: number): Promise<Uint8Array> {
  const { width, height } = sheet.layout
  const [across, down] = [width, height].map((points) => Math.round((points * dpi) / 72))
  if (across * down > LIMITS.figurePixels) {
    throw new InputError({
      path: ['dpi'],
      message: `A bitmap of ${across} × ${down} pixels is above the limit of ${LIMITS.figurePixels / 1e6} million.`,
      fix: 'Lower the resolution, or export a PDF.',
    })
  }

  // The upper and the lower half are painted at once, each on a thread of its own.
  const rows = Buffer.alloc(down * (1 + 3 * across))
  const paint = async (from: number, to: number): Promise<void> => {
    const [top, bottom] = [from, to].map((row) => (row * width) / across)
    const groups = sheet.groups.filter(
      ({ frame }) => !frame || (frame.top < bottom + 1 && frame.top + frame.height > top - 1),
    )
    const view = `0 ${top} ${width} ${bottom - top}`
    const image = await renderAsync(
      wrapSvg(drawChart({ ...sheet, groups }), across, to - from, view),
      {
        background: 'white',
        logLevel: 'off',
        font: {
          loadSystemFonts: false,
          fontFiles: [family.face(false).path, family.face(true).path],
          defaultFontFamily: family.name,
        },
      },
    )
    copyRows(image.pixels, across, rows.subarray(from * (1 + 3 * across)))
  }
  await Promise.all([paint(0, down >> 1), paint(down >> 1, down)])

  const perMetre = Math.round(dpi / 0.0254)
  const parts = [
    SIGNATURE,
    chunk('IHDR', words(across, down), Buffer.of(8, 2, 0, 0, 0)),
    chunk('pHYs', words(perMetre, perMetre), Buffer.of(1)),
    chunk('IDAT', deflateSync(rows, { level: 3 })),
    chunk('IEND'),
  ]
  return new Uint8Array(Buffer.concat(parts))
}

/** Opaque RGBA to PNG's rows: a zero for "no filter", then RGB. */
function copyRows(pixels: Buffer, across: number, rows: Buffer): void {
  for (let from = 0, to = 0; from < pixels.length;) {
    to++
    for (const end = from + 4 * across; from < end; from += 4, to += 3) {
      rows[to] = pixels[from]
      rows[to + 1] = pixels[from + 1]
      rows[to + 2] = pixels[from + 2]
    }
  }
}

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length)
  values.forEach((value, i) => bytes.writeUInt32BE(value, 4 * i))
  return bytes
}

function chunk(type: string, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat([Buffer.from(type, 'latin1'), ...parts])
  return Buffer.concat([words(body.length - 4), body, words(crc32(body))])
}
