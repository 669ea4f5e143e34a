/** Labels as LaTeX. They are written anew from their parsed form, so no user's command gets through. */
import type { Label } from '../../core/figures/figure.ts'
import { parseLabel, SYMBOLS, type Span } from '../../core/figures/label.ts'

const IN_MATH = new Map([
  ...[...SYMBOLS].map(([name, character]): [string, string] => [character, `\\${name} `]),
  ['−', '-'],
])

const IN_TEXT = new Map([
  ...[...'#$%&_{}'].map((character): [string, string] => [character, `\\${character}`]),
  ...[...'[]*'].map((character): [string, string] => [character, `{${character}}`]),
  ['\\', '\\textbackslash{}'],
  ['^', '\\textasciicircum{}'],
  ['~', '\\textasciitilde{}'],
  ['<', '\\textless{}'],
  ['>', '\\textgreater{}'],
  ['|', '\\textbar{}'],
  ['`', '\\textasciigrave{}'],
  ['"', "''"],
])

function escapeText(text: string): string {
  return [...text]
    .map((c) => IN_TEXT.get(c) ?? (IN_MATH.has(c) ? `\\ensuremath{${IN_MATH.get(c)!.trim()}}` : c))
    .join('')
    .replace(/-(?=-)/g, '-{}')
}

function mathSpan({ text, italic, script, accent }: Span): string {
  const body = text.replace(/[A-Za-z]+|./gu, (part) => {
    if (/^[A-Za-z]+$/.test(part)) {
      return italic && part.length === 1 ? part : `\\${italic ? 'mathit' : 'mathrm'}{${part}}`
    }
    if (/[\d +=<>()[\],.:;/*|!']/.test(part)) return part
    return IN_MATH.get(part) ?? `\\mbox{${escapeText(part)}}`
  })
  const accented = accent ? `\\${accent}{${body}}` : body
  return script ? `${script === 'sub' ? '_' : '^'}{${accented}}` : accented
}

export function labelLatex(label: Label): string {
  const spans = parseLabel(label)
  return spans
    .map((span, i) => {
      if (!span.math) return escapeText(span.text)
      // A second script of one kind needs something to hang on.
      const repeats = span.script && [1, 2].some((back) => spans[i - back]?.script === span.script)
      const stacked = repeats && spans[i - 1].script
      const [open, close] = [i - 1, i + 1].map((next) => (spans[next]?.math ? '' : '$'))
      return open + (stacked ? '{}' : '') + mathSpan(span) + close
    })
    .join('')
}

/** The characters of a label that need a Unicode engine such as LuaLaTeX, and a font to match. */
export function beyondPdfLatex(label: Label): string[] {
  return labelLatex(label).match(/[^ -~¡-ž–—‘’“”…]/gu) ?? []
}
