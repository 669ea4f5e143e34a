/**
 * What a target language must say. The controller is written once, in these terms.
 *
 * Arithmetic and comparisons are spelled alike in all of the languages, so expressions are plain
 * text. Indices count from 0. No identifier ever comes from the user.
 */
import type { BinaryOp, UnaryOp } from '../formula/operators.ts'

/** Lines of code, not yet indented. */
export type Code = string[]

export type NumberType = 'real' | 'whole'

export interface Table {
  name: string
  type: NumberType
  comment: string
  values: number[]
}

/** A helper of the state `x` or of a whole number. It gives the local `result`, or else fills in the command `u`. */
export interface Routine {
  name: string
  comment: string
  takes: 'x' | 'entry'
  tables: Table[]
  body: Code
  gives: NumberType | 'command'
}

export interface Program {
  /** Paragraphs of plain text, which may hold anything that the user typed. */
  header: string[]
  states: number
  inputs: number
  /** The body of the entry point. It leaves by `accept` or `refuse`. */
  body: Code
  routines: Routine[]
}

/** Operators whose value at the edge of their domain differs between languages are written out. */
export type LibraryFunction = Exclude<UnaryOp, 'neg' | 'sign'> | Extract<BinaryOp, 'pow' | 'atan2'>

export interface Language {
  notANumber: string
  infinity: string
  and: string
  or: string
  /** How to call the entry point, for the header. */
  usage(name: string): string
  at(array: string, index: string | number): string
  call(name: LibraryFunction, ...operands: string[]): string
  /** A division whose divisor may be 0. Null where the plain sign gives the IEEE 754 result. */
  divide: ((a: string, b: string) => string) | null
  /** For whole numbers that are not negative. */
  quotient(a: string, b: number): string
  remainder(a: string, b: number): string

  declare(type: NumberType, name: string, value: string): string
  declareArray(name: string, values: string[]): string
  assign(target: string, value: string): string
  increase(target: string, value: string): string
  when(condition: string, then: Code, otherwise?: Code): Code
  unless(conditions: string[], then: Code): Code
  whilst(condition: string, body: Code): Code
  count(index: string, times: number, body: Code): Code
  /** Calls a routine that fills in the command. */
  command(routine: string, argument: Routine['takes']): string
  accept: Code
  refuse: Code

  file(program: Program, name: string): string
}

/** The shortest numeral that reads back as this very double, never taken for a whole number. */
export function real(value: number): string {
  return Number.isInteger(value) && Math.abs(value) < 1e21 ? `${value}.0` : String(value)
}

/** `a + value` or `a - |value|`, which round alike. */
export function plus(a: string, value: number): string {
  return value === 0 ? a : `${a} ${value < 0 ? '-' : '+'} ${real(Math.abs(value))}`
}

export const indent = (code: Code): Code => code.map((line) => line && `    ${line}`)

export const mentions = (code: Code, name: string): boolean =>
  code.some((line) => new RegExp(`\\b${name}\\b`).test(line))

const WIDTH = 92

/** A table's values as lines that each end in a comma. */
export function tableLines({ type, values }: Table): Code {
  const lines = ['']
  for (const value of values) {
    const entry = type === 'real' ? `${real(value)}, ` : `${value},`
    if (lines.at(-1)!.length + entry.length > WIDTH) lines.push('')
    lines[lines.length - 1] += entry
  }
  return lines.map((line) => line.trimEnd())
}

/** Text as short lines with no control or invisible characters, ready for a comment's prefix. */
export function commentLines(paragraphs: string[]): string[] {
  const word = new RegExp(`\\S.{0,${WIDTH - 1}}(?= |$)|\\S{${WIDTH}}`, 'gu')
  return paragraphs
    .flatMap((paragraph) => paragraph.split(/\r\n|[\r\n\p{Zl}\p{Zp}]/u))
    .map((line) => line.replace(/[\p{Cc}\p{Cf}\p{Cs}\p{Zs}\ufffe\uffff]/gu, ' ').trimEnd())
    .flatMap((line) => {
      const margin = /^ {0,4}/.exec(line)![0]
      return line.match(word)?.map((part) => margin + part) ?? ['']
    })
}
