/** All that the command line prints, apart from progress. With --json, standard output is one value. */
import { InputError } from '../../core/errors.ts'
import { failureReply } from '../calls/reply.ts'
import { progressLine } from './progress.ts'
import { escapeControls, forTerminal, red } from './style.ts'

export const EXIT = { done: 0, fault: 1, badInput: 2, negative: 3 }

export interface Answer {
  /** Printed with --json. */
  json: unknown
  /** Printed otherwise. Control characters are made harmless; the styles of `style.ts` are kept. */
  text: string
  /** 0 when left out. Bad input is thrown as an `InputError`, which exits with 2. */
  exitCode?: number
}

export function printAnswer({ json, text, exitCode }: Answer, asJson = false): void {
  progressLine.clear()
  const shown = asJson
    ? escapeControls(JSON.stringify(json, null, 2))
    : forTerminal(text, process.stdout)
  process.stdout.write(`${shown}\n`)
  process.exitCode = exitCode ?? EXIT.done
}

export function printNote(text: string): void {
  progressLine.clear()
  process.stderr.write(`${forTerminal(text, process.stderr)}\n`)
}

export function printError(error: unknown, asJson: boolean): void {
  const { ok, ...failure } = failureReply(error)
  const isInput = error instanceof InputError
  const trace = (error as Error | null)?.stack ?? failure.message
  printNote(
    isInput ? `${red('Error:')} ${failure.message}` : `${red('Basin has a fault:')} ${trace}`,
  )
  process.exitCode = isInput ? EXIT.badInput : EXIT.fault
  if (asJson) printAnswer({ json: { error: failure }, text: '', exitCode: process.exitCode }, true)
}
