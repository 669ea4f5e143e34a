import { buffer } from 'node:stream/consumers'
import PDFDocument from 'pdfkit'
import drawSvg from 'svg-to-pdfkit'
import type { Chart } from '../../core/figures/draw/chart.ts'
import type { Family } from './fonts.ts'
import { drawChart, wrapSvg } from './svg.ts'

/** One page of the figure's size, all vectors, with every font that it uses embedded. */
export async function pdfFile(chart: Chart, family: Family, title: string): Promise<Uint8Array> {
  const { width, height } = chart.layout
  const document = new PDFDocument({
    size: [width, height],
    margin: 0,
    pdfVersion: '1.4',
    // PDFKit would otherwise start with Helvetica, which it does not embed.
    font: '',
    info: { Title: title, Creator: 'Basin' },
  })
  for (const { name, bytes } of [family.face(false), family.face(true)]) {
    document.registerFont(name, bytes)
  }
  drawSvg(document, wrapSvg(chart, drawChart(chart)), 0, 0, {
    assumePt: true,
    precision: 3,
    fontCallback: (_family, _bold, italic) => family.face(italic).name,
  })
  document.end()
  return new Uint8Array(await buffer(document))
}
