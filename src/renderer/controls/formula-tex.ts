import { InputError } from '../../core/errors.ts'
import { formulaTex, nameTex } from '../../core/formula/tex.ts'

/** Typesetting a longer formula would stall the window, and nobody could read it. */
const LONGEST_TYPESET = 4_000

/** The formula as TeX; null when it does not parse or is too long to typeset. */
export function texOf(formula: string, digits?: number): string | null {
  if (formula.length > LONGEST_TYPESET) return null
  try {
    return formulaTex(formula, digits)
  } catch (error) {
    if (error instanceof InputError) return null
    throw error
  }
}

const OPENING_LENGTH = 170

/** As many of a long sum's first terms as fit on a line, with three digits. */
export function openingTex(formula: string): string {
  if (formula.length <= OPENING_LENGTH) return texOf(formula, 3) ?? ''
  const opening = formula.slice(0, OPENING_LENGTH)
  for (const { index } of [...opening.matchAll(/ [-+] /g)].reverse()) {
    const tex = texOf(opening.slice(0, index), 3)
    if (tex) return `${tex} + \\cdots`
  }
  return '\\cdots'
}

/** ẋ in continuous time, x⁺ in discrete time. */
export function changeTex(state: string, continuous: boolean): string {
  const name = nameTex(state)
  if (!continuous) return `{${name}}^{+}`
  const [stem, ...subscript] = name.split('_{')
  if (stem.includes('{')) return `\\tfrac{\\mathrm d}{\\mathrm dt}${name}`
  return [`\\dot{${stem}}`, ...subscript].join('_{')
}

export const errorTex = (state: string): string => `\\delta_{${nameTex(state)}}`
