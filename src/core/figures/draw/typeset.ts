/** Sets a label as pieces of plain text, so that no drawing library ever reads markup in it. */
import type { Label } from '../figure.ts'
import { parseLabel, type Span } from '../label.ts'
import type { Style } from './style.ts'

/** Text in one face. `x` is its left end and `y` its middle, from those of the line. */
interface Piece {
  text: string
  x: number
  y: number
  size: number
  italic: boolean
}

export interface TextLine {
  label: Label
  pieces: Piece[]
  width: number
  /** True when its end gave way to an ellipsis. */
  shortened: boolean
}

type Type = Pick<Style, 'fontSize' | 'measure'>

const SCRIPT_SIZE = 0.75
const SCRIPT_DROP = { sub: 0.27, super: -0.3 }
const ACCENTS = { hat: 'ˆ', dot: '˙' }
const TALL = /[A-Zbdfhklt\dβδζθλξϑϕψΑ-Ω]/

/** The label as one line, no wider than `widest`. */
export function typeset(label: Label, type: Type, widest = Infinity): TextLine {
  const spans = parseLabel(label)
  const whole = setSpans(spans, type)
  if (whole.width <= widest) return { label, ...whole, shortened: false }

  const first = (count: number): Span[] => [
    ...spans.flatMap((span) => {
      const kept = [...span.text].slice(0, Math.max(0, count))
      count -= kept.length
      return kept.length > 0 ? [{ ...span, text: kept.join('') }] : []
    }),
    { text: '…', math: false, italic: false, script: null, accent: null },
  ]
  let fits = 0
  let fails = spans.reduce((total, span) => total + span.text.length, 0)
  while (fails - fits > 1) {
    const middle = (fits + fails) >> 1
    if (setSpans(first(middle), type).width <= widest) fits = middle
    else fails = middle
  }
  return { label, ...setSpans(first(fits), type), shortened: true }
}

function setSpans(spans: Span[], { fontSize, measure }: Type): Pick<TextLine, 'pieces' | 'width'> {
  const pieces: Piece[] = []
  let end = 0
  let start = 0
  spans.forEach(({ text, italic, script, accent }, index) => {
    const size = fontSize * (script ? SCRIPT_SIZE : 1)
    const y = script ? SCRIPT_DROP[script] * fontSize : 0
    const before = spans[index - 1]?.script
    // A subscript and a superscript stand one above the other.
    if (!script || !before || before === script) start = end
    const width = size * measure(text, italic)
    const shown = text.trim()
    const indent = size * measure(text.slice(0, text.indexOf(shown)), italic)
    if (shown) pieces.push({ text: shown, x: start + indent, y, size, italic })
    if (accent) {
      const tall = TALL.test(text)
      const lean = italic ? (text === 'f' ? 0.2 : tall ? 0.12 : 0.05) : 0
      const mark = ACCENTS[accent]
      const x = start + (width - size * measure(mark, false)) / 2 + lean * size
      pieces.push({ text: mark, x, y: y - (tall ? 0.22 * size : 0), size, italic: false })
    }
    const leansOn = italic && spans[index + 1]?.script !== 'sub'
    const overhang = leansOn ? (text.endsWith('f') ? 0.17 : 0.04) * size : 0
    end = Math.max(end, start + width + overhang)
  })
  return { pieces, width: end }
}
