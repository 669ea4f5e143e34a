import { buffer } from 'node:stream/consumers'
import PDFDocument from 'pdfkit'
import type { Trace, Writing } from '../../core/figures/draw/marks.ts'
import { hundredths } from '../../core/figures/draw/paths.ts'
import type { Sheet } from '../../core/figures/draw/sheet.ts'
import { joinOf, SURFACES } from '../../core/figures/draw/style.ts'
import type { Family } from './fonts.ts'

type Document = PDFKit.PDFDocument

/** One page of the figure's size, all vectors, with every font that it uses embedded. */
export async function pdfFile(sheet: Sheet, family: Family, title: string): Promise<Uint8Array> {
  const document = new PDFDocument({
    size: [sheet.layout.width, sheet.layout.height],
    margin: 0,
    pdfVersion: '1.4',
    // PDFKit would otherwise start with Helvetica, which it does not embed.
    font: '',
    info: { Title: title, Creator: 'Basin' },
  })
  for (const { name, bytes } of [family.face(false), family.face(true)]) {
    document.registerFont(name, bytes)
  }
  for (const { marks, clip } of sheet.groups) {
    document.save()
    if (clip) document.rect(clip.left, clip.top, clip.width, clip.height).clip()
    for (const mark of marks) {
      document.save()
      if ('paths' in mark) drawTrace(document, mark)
      else write(document.fillColor(SURFACES[sheet.style.theme].text), mark, family)
      document.restore()
    }
    document.restore()
  }
  document.end()
  return new Uint8Array(await buffer(document))
}

function drawTrace(document: Document, { paths, closed, radius, paint }: Trace): void {
  if (paths.every((path) => path.length === 0)) return
  const { stroke, fill, width, dash } = paint
  if (fill) document.fillColor(fill, paint.fillOpacity)
  if (stroke) {
    document.strokeColor(stroke, paint.strokeOpacity).lineWidth(width).lineJoin(joinOf(paint))
    if (dash.length > 0) document.addContent(`[${dash.map(hundredths).join(' ')}] 0 d`)
  }
  // PDFKit's own lineTo makes a buffer for each point, so the operators are written in one piece.
  let operators = ''
  for (const path of paths) {
    for (let i = 0; i < path.length; i += 2) {
      if (radius) document.circle(path[i], path[i + 1], radius)
      else operators += `${hundredths(path[i])} ${hundredths(path[i + 1])} ${i === 0 ? 'm' : 'l'}\n`
    }
    if (closed && path.length > 0) operators += 'h\n'
  }
  document.addContent(operators)
  if (fill && stroke) document.fillAndStroke()
  else if (fill) document.fill()
  else document.stroke()
}

function write(document: Document, { line, x, y, upright }: Writing, family: Family): void {
  document.translate(x, y)
  if (upright) document.rotate(-90)
  for (const piece of line.pieces) {
    document
      .font(family.face(piece.italic).name, piece.size)
      .text(piece.text, piece.x, piece.y, { lineBreak: false, baseline: 'svg-central' })
  }
}
