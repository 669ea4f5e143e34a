/** `basin run` and `basin rerun`. */
import type { Command } from 'commander'
import { LIMITS } from '../../core/limits.ts'
import type { PlantFile } from '../../core/plant/plant.ts'
import type { Stage } from '../../core/run/result.ts'
import { resumeSettings } from '../../core/run/resume.ts'
import { formatBound } from '../../core/text/format.ts'
import { readNamedFile } from '../files/read.ts'
import type { Run, RunRequest, ServiceEvent } from '../service.ts'
import { parseId, perform, type Session } from './command.ts'
import { EXIT, printNote, type Answer } from './output.ts'
import { progressLine } from './progress.ts'
import { addSettingFlags, applyFlags, nameFlags } from './settings.ts'
import { onStopRequest } from './signals.ts'
import { count, duration } from './style.ts'

type Flags = Record<string, unknown> & { name?: string; resume?: boolean }

const STAGES: Record<Stage, string> = {
  search: 'Searching',
  controller: 'Fitting',
  proof: 'Proving',
  growth: 'Growing',
  outerLaw: 'Tuning',
  recovery: 'Measuring',
  initial: 'Covering',
  simulation: 'Simulating',
  ceiling: 'Bounding',
}

export function addRunCommands(program: Command): void {
  addSettingFlags(program.command('run'))
    .description('find a domain and a controller for a plant, and store the run')
    .argument('<plant>', 'a plant file, in TOML')
    .option('--name <text>', 'a name for the run')
    .action(perform(run, { runsStudy: true }))

  addSettingFlags(program.command('rerun'))
    .description('repeat a run as a new one; flags change its settings, and "auto" unsets one')
    .argument('<id>', 'the run', parseId)
    .option('--name <text>', 'a name for the new run')
    .option('--resume', 'go on from its best candidate')
    .action(perform(rerun, { runsStudy: true }))
}

export async function readPlant(path: string): Promise<{ file: PlantFile; notices: string[] }> {
  const { loadPlant } = await import('../../core/plant/file.ts')
  return loadPlant((await readNamedFile(path, LIMITS.plantFileBytes)).bytes)
}

async function run(session: Session, path: string, flags: Flags): Promise<Answer> {
  const { file, notices } = await readPlant(path)
  const settings = await applyFlags({}, flags, session.service)
  return follow(session, { plant: file, settings, name: flags.name }, notices)
}

async function rerun(session: Session, id: number, flags: Flags): Promise<Answer> {
  const earlier = await session.service.getRun({ id })
  const base = flags.resume ? resumeSettings(earlier) : earlier.settings
  const settings = await applyFlags(base, flags, session.service)
  return follow(session, { plant: earlier.plant, settings, name: flags.name })
}

/** Loads the summary and the call that it makes, once a study is under way and need not wait for that. */
async function loadSummary({ application }: Session): Promise<typeof import('./summary.ts')> {
  await new Promise((resolve) => application.subscribe(resolve))
  void import('../calls/starts.ts')
  return import('./summary.ts')
}

/** `notices` are those of reading the plant's file. The result repeats some, but not how it was decoded. */
async function follow(
  session: Session,
  request: RunRequest,
  notices: string[] = [],
): Promise<Answer> {
  const [[{ run, exitCode }], { describeRun }] = await Promise.all([
    runAll(session, [request]),
    loadSummary(session),
  ])
  for (const notice of notices) if (!run.result?.notices.includes(notice)) printNote(notice)
  return { ...(await describeRun(run, session)), exitCode }
}

/** Queues the runs, shows their progress, and waits for them. Ctrl-C cancels all that have not ended. */
export async function runAll(
  { service, application }: Session,
  requests: RunRequest[],
): Promise<{ run: Run; exitCode: number }[]> {
  application.subscribe(progressShower(requests.length))
  const ids = await service.startRuns({ runs: requests }).catch(nameFlags)
  const ended = Promise.all(ids.map((id) => application.whenEnded(id)))
  onStopRequest(() => {
    printNote('Stopping, and keeping the best result so far. Ctrl-C again ends at once.')
    for (const id of ids.toReversed()) service.cancelRun({ id }).catch(() => {})
  })
  const endings = await ended
  const runs = await Promise.all(ids.map((id) => service.getRun({ id })))
  return runs.map((run, k) => {
    if (run.failure) {
      printNote(`Run ${run.id} failed. ${run.failure}`)
      // A study that did not fail by itself could not be stored, which is the user's to mend.
      const ending = endings[k]
      return {
        run,
        exitCode: ending?.state === 'failed' && !ending.refused ? EXIT.fault : EXIT.badInput,
      }
    }
    const startsFail = run.plant.initial !== undefined && run.result?.initial?.verdict !== 'proved'
    const isFound = run.result && run.result.status !== 'none' && !startsFail
    return { run, exitCode: isFound ? EXIT.done : EXIT.negative }
  })
}

function progressShower(runs: number): (event: ServiceEvent) => void {
  const begun = new Set<number>()
  let proved: number | undefined
  let hoped: number | undefined
  return (event) => {
    if (event.type !== 'progress') return
    if (!begun.has(event.id)) proved = hoped = undefined
    begun.add(event.id)
    const { stage, fraction, evaluations, boxes, candidate, volume, uncheckedVolume } =
      event.progress
    proved = volume ?? proved
    hoped = uncheckedVolume ?? candidate?.volume ?? hoped
    const isAhead = !proved || (stage === 'growth' && volume === undefined)
    const best = isAhead ? hoped : proved
    const details = [
      best && `${isAhead ? 'unchecked ' : ''}volume ${formatBound(best, 'down')}`,
      event.remaining && `${duration(event.remaining)} left`,
      evaluations && count(evaluations, 'candidate'),
      boxes && count(boxes, 'box', 'boxes'),
    ]
    const place = runs > 1 ? `${begun.size}/${runs} ` : ''
    progressLine.show(place + STAGES[stage], fraction, details.filter(Boolean).join(' · '))
  }
}
