/** `basin serve`. */
import { InvalidArgumentError, type Command } from 'commander'
import { spawn } from 'node:child_process'
import { parseNumber, type SharedOptions } from './command.ts'
import { printAnswer, printNote } from './output.ts'
import { onStopRequest } from './signals.ts'

export function addServe(program: Command): void {
  program
    .command('serve')
    .description('serve the app to a browser on this machine, or through an SSH tunnel')
    .option('--port <n>', 'the port on 127.0.0.1 (default: any that is free)', parsePort)
    .option('--open', 'open it in the default browser')
    .action(serve)
}

function parsePort(text: string): number {
  const port = parseNumber(text)
  if (Number.isInteger(port) && port >= 0 && port <= 65535) return port
  throw new InvalidArgumentError('A port is a whole number up to 65535.')
}

async function serve(
  this: Command,
  { port = 0, open }: { port?: number; open?: boolean },
): Promise<void> {
  const { history, json } = this.optsWithGlobals<SharedOptions>()
  const { startWebHost } = await import('../web/server.ts')
  const host = await startWebHost({ history, port })
  onStopRequest(() => void host.close())
  printNote('Basin is at the address below until you press Ctrl-C. Keep the address to yourself.')
  printAnswer({ json: { url: host.url }, text: host.url }, json)
  if (open) openInBrowser(host.url)
}

/** Where there is no browser, the printed address is all that the user needs. */
function openInBrowser(url: string): void {
  const openers: Partial<Record<NodeJS.Platform, string[]>> = {
    darwin: ['open'],
    win32: ['rundll32', 'url.dll,FileProtocolHandler'],
  }
  const [program, ...args] = openers[process.platform] ?? ['xdg-open']
  spawn(program, [...args, url], { stdio: 'ignore', detached: true })
    .on('error', () => printNote('No browser could be started. Open the address yourself.'))
    .unref()
}
