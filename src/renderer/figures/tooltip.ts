import type { Layout } from '../../core/figures/draw/layout.ts'
import { SURFACES, type Style } from '../../core/figures/draw/style.ts'
import { typeset } from '../../core/figures/draw/typeset.ts'
import type { Label } from '../../core/figures/figure.ts'

const PADDING = 7
const OFFSET = 14
const MOST_LINES = 8

/** Paints lines of text on a canvas of its own beside the pointer. No markup is ever made of them. */
export function paintTooltip(
  canvas: HTMLCanvasElement,
  labels: Label[],
  pointer: { x: number; y: number },
  page: Layout,
  style: Style,
): void {
  const shown = labels.length > MOST_LINES ? [...labels.slice(0, MOST_LINES - 1), '…'] : labels
  const lines = shown.map((label) => typeset(label, style, page.width - 2 * PADDING))
  const lineHeight = 1.4 * style.fontSize
  const width = Math.ceil(Math.max(0, ...lines.map((line) => line.width)) + 2 * PADDING)
  const height = Math.ceil(lines.length * lineHeight + PADDING)
  const beside = (at: number, size: number, room: number): string =>
    `${Math.max(0, at + OFFSET + size <= room ? at + OFFSET : at - OFFSET - size)}px`

  canvas.width = width * devicePixelRatio
  canvas.height = height * devicePixelRatio
  Object.assign(canvas.style, {
    width: `${width}px`,
    left: beside(pointer.x, width, page.width),
    top: beside(pointer.y, height, page.height),
  })
  const pen = canvas.getContext('2d')!
  pen.scale(devicePixelRatio, devicePixelRatio)
  pen.fillStyle = SURFACES[style.theme].paper
  pen.fillRect(0, 0, width, height)
  pen.fillStyle = SURFACES[style.theme].text
  pen.textBaseline = 'middle'
  lines.forEach(({ pieces }, row) => {
    for (const { text, x, y, size, italic } of pieces) {
      pen.font = `${italic ? 'italic ' : ''}${size}px ${style.fontFamily}`
      pen.fillText(text, PADDING + x, PADDING / 2 + (row + 0.5) * lineHeight + y)
    }
  })
}
