/** The command line's entry. */
import { CommanderError } from 'commander'
import { InputError } from '../../core/errors.ts'
import { printError } from './output.ts'
import { buildProgram } from './program.ts'

// A reader that has seen enough, as in `basin list | head`, is no fault.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE' && error.code !== 'EIO') throw error
  })
}

function usageError({ code, message }: CommanderError): InputError {
  if (code === 'commander.help') return new InputError('Name one of the commands above.')
  const text = message
    .replace(/command-argument value (.*) is invalid for argument '\w+'/s, '$1 is not valid here')
    .replace(/^error: (.)/, (_, first: string) => first.toUpperCase())
  return new InputError(`${text}\nAdd --help to see what a command takes.`)
}

function report(error: unknown): void {
  const isUsage = error instanceof CommanderError
  if (isUsage && error.exitCode === 0) return
  printError(isUsage ? usageError(error) : error, process.argv.includes('--json'))
}

// No top-level await: chunks that are loaded later may import from this one.
buildProgram().parseAsync(process.argv.slice(2), { from: 'user' }).catch(report)
