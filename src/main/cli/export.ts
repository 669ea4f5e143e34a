/** `basin export`. */
import { Option, type Command } from 'commander'
import { stat } from 'node:fs/promises'
import { join, parse, sep } from 'node:path'
import { InputError } from '../../core/errors.ts'
import { writeAtomically } from '../files/write.ts'
import type { NamedFile, RunFormat, Service } from '../service.ts'
import { parseIds, perform, type Session } from './command.ts'
import type { Answer } from './output.ts'
import { count } from './style.ts'

const FORMATS = ['c', 'python', 'matlab', 'certificate', 'bundle', 'csv'] as const
const TABLES = ['trajectories', 'search', 'outlines'] as const

interface Flags {
  as: RunFormat | 'bundle' | 'csv'
  out: string
  table?: (typeof TABLES)[number]
  all?: boolean
}

export function addExport(program: Command): void {
  program
    .command('export')
    .description("write a run's controller, certificate or data, or a bundle of runs")
    .argument('[ids...]', 'the run; a bundle may hold several', parseIds)
    .addOption(new Option('--as <format>', 'what to write').choices(FORMATS).makeOptionMandatory())
    .requiredOption('--out <path>', 'the file to write, or a folder for it')
    .addOption(
      new Option('--table <name>', 'csv: which data (default: trajectories)').choices(TABLES),
    )
    .option('--all', 'bundle: every run that has ended')
    .action(perform(exportRuns))
}

async function exportRuns({ service }: Session, given: number[], flags: Flags): Promise<Answer> {
  if (flags.table && flags.as !== 'csv') throw new InputError('--table goes with --as csv.')
  if (flags.as !== 'bundle' && (flags.all || given.length !== 1)) {
    throw new InputError('Name one run. Only a bundle can hold several.')
  }
  const ids = flags.all ? await endedRuns(service) : given
  const intoFolder = await namesFolder(flags.out)
  const stem = intoFolder ? undefined : parse(flags.out).name
  const { name, bytes, notice } = await makeFile(service, ids, flags, stem)
  const path = intoFolder ? join(flags.out, name) : flags.out
  await writeAtomically(path, bytes)
  return {
    json: { ids, as: flags.as, path, bytes: bytes.length, notice },
    text: `Wrote ${path} (${count(bytes.length, 'byte')}).${notice ? ` ${notice}` : ''}`,
  }
}

async function namesFolder(path: string): Promise<boolean> {
  const existing = await stat(path).catch(() => null)
  return existing ? existing.isDirectory() : path.endsWith('/') || path.endsWith(sep)
}

async function endedRuns(service: Service): Promise<number[]> {
  const { rows } = await service.listRuns({
    states: ['finished', 'cancelled', 'failed', 'interrupted'],
    sort: 'id',
  })
  return rows.map(({ id }) => id)
}

function makeFile(
  service: Service,
  ids: number[],
  { as, table }: Flags,
  stem?: string,
): Promise<NamedFile & { notice?: string }> {
  if (as === 'bundle') return service.exportBundle({ ids })
  if (as === 'csv') return service.exportCsv({ id: ids[0], table: table ?? 'trajectories' })
  return service.exportRun({ id: ids[0], as, stem })
}
