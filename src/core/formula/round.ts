import { formatNumber } from '../text/format.ts'
import { tokenize } from './tokens.ts'

/** The formula with its numbers rounded to `digits` significant digits, for reading only. */
export function roundFormula(text: string, digits: number): string {
  let rounded = ''
  let copied = 0
  for (const { kind, text: numeral, start, end } of tokenize(text)) {
    if (kind !== 'number') continue
    rounded += text.slice(copied, start) + formatNumber(Number(numeral), digits)
    copied = end
  }
  return rounded + text.slice(copied)
}
