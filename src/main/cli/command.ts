/** What every command is given, and what it hands back. */
import { type Command, InvalidArgumentError } from 'commander'
import type { Application } from '../application.ts'
import { startAhead } from '../runs/study-thread.ts'
import type { Service } from '../service.ts'
import { printAnswer, type Answer } from './output.ts'
import { progressLine } from './progress.ts'

export interface SharedOptions {
  history?: string
  json?: boolean
  threads?: unknown
}

export interface Session {
  /** The history is opened by the first call that needs it. */
  service: Service
  application: Application
  /** Which form of the answer will be printed, so that a command can spare the work of the other. */
  json: boolean
}

/**
 * Makes a command's action. `act` gets the session, then commander's arguments and options. Its
 * answer is printed, and `task` events are shown on standard error meanwhile. A command that `runsStudy`
 * starts its threads before anything else is loaded.
 */
export function perform<Args extends unknown[]>(
  act: (session: Session, ...args: Args) => Promise<Answer>,
  { runsStudy = false } = {},
): (this: Command, ...args: Args) => Promise<void> {
  return async function (...args) {
    const { history, json = false, threads } = this.optsWithGlobals<SharedOptions>()
    const early = runsStudy ? startAhead(threads) : undefined
    const { openApplication } = await import('../application.ts')
    const application = openApplication({ history, interactive: false, startThread: early?.take })
    application.subscribe((event) => {
      if (event.type === 'task') progressLine.show(event.label, event.fraction)
    })
    try {
      printAnswer(await act({ service: application.service, application, json }, ...args), json)
    } finally {
      await Promise.all([application.close(), early?.close()])
    }
  }
}

/** Parsers for commander's arguments and options. */
export function parseId(text: string): number {
  if (/^#?\d{1,15}$/.test(text)) return Number(text.replace('#', ''))
  throw new InvalidArgumentError('A run is named by its number, as "basin list" shows it.')
}

export function parseIds(text: string, earlier: number[] = []): number[] {
  return [...earlier, parseId(text)]
}

export function parseNumber(text: string): number {
  if (/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text.trim())) return Number(text)
  throw new InvalidArgumentError('Expected a number, such as 12, 0.5 or 5e6.')
}

export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text]
}
