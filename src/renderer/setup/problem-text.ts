import type { Problem } from '../../core/errors.ts'

/** Advice that names a table of the plant file, reworded for the form. */
const FORM_WORDS: [string, string][] = [
  ['A constant goes under [parameters].', ''],
  ['; give it under [equilibrium].', '.'],
  ['under [equilibrium]', 'another resting value'],
  ['under [states]', 'for a state'],
  ['under [inputs]', 'for an input'],
  ['under [parameters]', 'for a parameter'],
  ['under [define]', 'for a definition'],
]

export function problemText({ message, fix }: Problem): string {
  const text = fix ? `${message} ${fix}` : message
  return FORM_WORDS.reduce((worded, [file, form]) => worded.replace(file, form), text)
}

/** The name that a formula uses and that nothing defines, if that is the problem. */
export function unknownName({ message, formula }: Problem): string | null {
  if (!formula || !message.startsWith('Unknown name')) return null
  return formula.text.slice(formula.start, formula.end)
}
