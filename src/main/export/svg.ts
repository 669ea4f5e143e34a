/** A sheet as SVG, from which PNG is made too. One unit is one point. */
import { init, use } from 'echarts/core'
import { SVGRenderer } from 'echarts/renderers'
import { chartOption } from '../../core/figures/draw/chart.ts'
import type { Sheet } from '../../core/figures/draw/sheet.ts'
import type { Family } from './fonts.ts'

use(SVGRenderer)

/** The drawing without its outer element. ECharts escapes the text in it. */
export function drawChart(sheet: Sheet): string {
  const { width, height } = sheet.layout
  const chart = init(null, null, { renderer: 'svg', ssr: true, width, height })
  try {
    chart.setOption(chartOption(sheet))
    return (
      chart
        .renderToSVGString()
        .replace(/^<svg[^>]*>|<style[^]*<\/style>|<\/svg>$/g, '')
        // ECharts numbers its clips by instance, and marks elements for a script that is not there.
        .replace(/<[^>]*>/g, (tag) =>
          tag.replace(/ (class|ecmeta_\w+|pointer-events)="[^"]*"/g, '').replace(/zr\d+-/, ''),
        )
    )
  } finally {
    chart.dispose()
  }
}

export function wrapSvg(
  content: string,
  width: number | string,
  height: number | string,
  view: string,
): string {
  const size = `width="${width}" height="${height}" viewBox="${view}"`
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size}>${content}</svg>`
}

/** A file at its final size, whose text is text and which carries the glyphs that it uses. */
export async function svgFile(sheet: Sheet, family: Family, title: string): Promise<Uint8Array> {
  const { default: subsetFont } = await import('subset-font')
  const pieces = sheet.writings.flatMap(({ line }) => line.pieces)
  let rules = ''
  for (const italic of [false, true]) {
    const used = pieces.flatMap((piece) => (piece.italic === italic ? piece.text : '')).join('')
    if (!used) continue
    const subset = await subsetFont(family.face(italic).bytes, used, { targetFormat: 'woff' })
    const source = `url(data:font/woff;base64,${subset.toString('base64')})`
    rules += `@font-face{font-family:${family.name};font-style:${italic ? 'italic' : 'normal'};src:${source}}`
  }
  const escaped = title.replace(/[<>&]/g, (character) => `&#${character.charCodeAt(0)};`)
  const content = `\n<title>${escaped}</title>\n<style>${rules}</style>${drawChart(sheet)}`
  const { width, height } = sheet.layout
  const file = wrapSvg(content, `${width}pt`, `${height}pt`, `0 0 ${width} ${height}`)
  return new TextEncoder().encode(`${file}\n`)
}
