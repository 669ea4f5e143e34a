/** The commands that read and edit the history. */
import { Option, type Command } from 'commander'
import { SORT_COLUMNS } from '../../core/run/sorting.ts'
import { RECOVERY_CAVEAT } from '../../core/run/statement.ts'
import { formatBound } from '../../core/text/format.ts'
import type { RunQuery, RunRow } from '../service.ts'
import { parseId, parseIds, parseNumber, perform, type Session } from './command.ts'
import type { Answer } from './output.ts'
import { localTime, outcomeWord, rowVolume, runsText } from './phrases.ts'
import { dim, duration, oneLine, table, wrap } from './style.ts'

export function addHistoryCommands(program: Command): void {
  program
    .command('list')
    .description('list the runs, newest first')
    .option('--search <words>', 'only runs with these words in plant name, name, tags or note')
    .option('--project <name>', 'only runs of the plant with this name')
    .addOption(new Option('--sort <column>', 'sort by this, ascending').choices(SORT_COLUMNS))
    .option('--descending', 'reverse the order of --sort')
    .option('--limit <n>', 'at most this many', parseNumber)
    .action(perform(list))

  program
    .command('show')
    .description("print a run's result")
    .argument('<id>', 'the run', parseId)
    .action(
      perform(async (session, id: number) => {
        const { describeRun } = await import('./summary.ts')
        return describeRun(await session.service.getRun({ id }), session)
      }),
    )

  program
    .command('annotate')
    .description("set a run's name, note or tags")
    .argument('<id>', 'the run', parseId)
    .option('--name <text>', 'its name')
    .option('--note <text>', 'its note')
    .option('--tags <list>', 'its tags, with commas between', (text) =>
      text.split(',').flatMap((tag) => tag.trim() || []),
    )
    .action(
      perform(async ({ service }, id: number, changes: object) => {
        await service.annotateRun({ id, ...changes })
        const { name, note, tags } = await service.getRun({ id })
        return { json: { id, name, note, tags }, text: `Annotated run ${id}.` }
      }),
    )

  program
    .command('delete')
    .description('delete runs; for 30 days "restore" brings them back')
    .argument('<ids...>', 'the runs', parseIds)
    .action(
      perform(async ({ service }, ids: number[]) => {
        await service.deleteRuns({ ids })
        const text = `Deleted ${runsText(ids)}. To undo: basin restore ${ids.join(' ')}`
        return { json: { deleted: ids }, text }
      }),
    )

  program
    .command('restore')
    .description('bring deleted runs back')
    .argument('<ids...>', 'the runs', parseIds)
    .action(
      perform(async ({ service }, ids: number[]) => {
        await service.restoreRuns({ ids })
        return { json: { restored: ids }, text: `Restored ${runsText(ids)}.` }
      }),
    )
}

async function list({ service }: Session, query: RunQuery): Promise<Answer> {
  const { rows, total } = await service.listRuns(query)
  if (rows.length === 0) {
    const isFiltered = Object.keys(query).length > 0
    return {
      json: rows,
      text: isFiltered ? 'No run matches.' : 'No runs yet. Start one: basin run PLANT.toml',
    }
  }
  const heads = [
    'Run',
    'Created',
    'Plant',
    'Status',
    'Volume',
    'Recovery',
    'Function',
    'Seed',
    'Time',
    'Name',
  ]
  const grid = [heads.map(dim), ...rows.map(cells)]
  const hasRegions = rows.some(({ recovery }) => recovery !== null)
  const lines = hasRegions
    ? [...table(grid, [0, 4, 5, 7, 8]), ...wrap(`Recovery: ${RECOVERY_CAVEAT}`).map(dim)]
    : table(
        grid.map((row) => row.toSpliced(5, 1)),
        [0, 4, 6, 7],
      )
  if (total > rows.length) lines.push(dim(`and ${total - rows.length} more`))
  return { json: rows, text: lines.join('\n') }
}

function cells(row: RunRow): string[] {
  const searched = `${row.degree ? `degree ${row.degree}, ` : ''}${row.optimizer}`
  return [
    String(row.id),
    localTime(row.created),
    oneLine(row.project, 32),
    outcomeWord(row),
    rowVolume(row) + (row.unverified ? ' (unverified)' : ''),
    row.recovery === null ? '' : formatBound(row.recovery, 'down'),
    row.typed === null ? searched : oneLine(row.typed, 24),
    String(row.seed),
    row.seconds === null ? '' : duration(row.seconds),
    oneLine([row.name, ...row.tags.map((tag) => `#${tag}`)].join(' ').trim(), 48),
  ]
}
