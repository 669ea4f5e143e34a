import { Resvg } from '@resvg/resvg-js'
import { crc32 } from 'node:zlib'
import { InputError } from '../../core/errors.ts'
import type { Sheet } from '../../core/figures/draw/sheet.ts'
import { LIMITS } from '../../core/limits.ts'
import type { Family } from './fonts.ts'
import { drawChart, wrapSvg } from './svg.ts'

/** The signature and the header chunk, after which the resolution goes. */
const HEADER_BYTES = 33

/** A bitmap on white that states its resolution, so that it is placed at its final size. */
export function pngFile(sheet: Sheet, family: Family, dpi: number): Uint8Array {
  const [across, down] = [sheet.layout.width, sheet.layout.height].map((points) =>
    Math.round((points * dpi) / 72),
  )
  if (across * down > LIMITS.figurePixels) {
    throw new InputError({
      path: ['dpi'],
      message: `A bitmap of ${across} × ${down} pixels is above the limit of ${LIMITS.figurePixels / 1e6} million.`,
      fix: 'Lower the resolution, or export a PDF.',
    })
  }

  const renderer = new Resvg(wrapSvg(sheet, drawChart(sheet)), {
    background: 'white',
    logLevel: 'off',
    fitTo: { mode: 'width', value: across },
    font: {
      loadSystemFonts: false,
      fontFiles: [family.face(false).path, family.face(true).path],
      defaultFontFamily: family.name,
    },
  })
  const png = renderer.render().asPng()
  const parts = [png.subarray(0, HEADER_BYTES), resolutionChunk(dpi), png.subarray(HEADER_BYTES)]
  return new Uint8Array(Buffer.concat(parts))
}

function resolutionChunk(dpi: number): Buffer {
  const perMetre = Math.round(dpi / 0.0254)
  const chunk = Buffer.alloc(21)
  chunk.writeUInt32BE(9, 0)
  chunk.write('pHYs', 4, 'latin1')
  chunk.writeUInt32BE(perMetre, 8)
  chunk.writeUInt32BE(perMetre, 12)
  chunk.writeUInt8(1, 16)
  chunk.writeUInt32BE(crc32(chunk.subarray(4, 17)), 17)
  return chunk
}
