/** One run, as `run`, `rerun` and `show` print it. */
import { roundFormula } from '../../core/formula/round.ts'
import type { LyapunovFunction } from '../../core/lyapunov/function.ts'
import { compilePlant } from '../../core/plant/compile.ts'
import { coverageOf } from '../../core/plant/coverage.ts'
import type { Plant } from '../../core/plant/plant.ts'
import { BLOCKERS, placeOf } from '../../core/run/blockers.ts'
import type { Region, Result, SimulationReport, StopReason } from '../../core/run/result.ts'
import {
  largestSet,
  lossText,
  recoveryText,
  startsText,
  volumeText,
} from '../../core/run/statement.ts'
import { attributed, SENDERS } from '../../core/run/unverified.ts'
import {
  formatBound,
  formatBox,
  formatNumber,
  formatPoint,
  formatRatio,
} from '../../core/text/format.ts'
import type { Feedback } from '../../core/simulation/feedback.ts'
import type { Run } from '../service.ts'
import type { Session } from './command.ts'
import { controllerEntries } from './controller-text.ts'
import type { Answer } from './output.ts'
import { outcomeWord } from './phrases.ts'
import { bold, count, dim, duration, grouped, oneLine, table, wrap, yellow } from './style.ts'

/** A heading, and its lines. */
type Entry = [string, ...string[]]

const LABEL_WIDTH = 14
const DIGITS = 5
/** A larger Q would not fit the terminal; --json has it. */
const WIDEST_MATRIX = 9

const STOPS: Record<StopReason | 'memory-limit' | 'skipped', string> = {
  skipped: 'was skipped',
  budget: 'used its budget',
  converged: 'converged',
  stalled: 'stopped improving',
  optimal: 'reached the most that is possible',
  'time-limit': 'met the time limit',
  'memory-limit': 'met the memory limit',
  cancelled: 'was cancelled',
}

export async function describeRun(
  run: Run,
  { service, json }: Pick<Session, 'service' | 'json'>,
): Promise<Answer> {
  // A row has short forms of some keys of the result, and the full ones are printed.
  const { result, candidates, id, status, seconds, recovery, unverified, ...rest } = run
  // A result that the history could not take has no controller to read.
  const feedback =
    result?.controller && !run.failure ? await service.describeController({ id }) : null
  return {
    json: { id, status, ...result, ...rest, bestCandidate: candidates.at(-1) ?? null, feedback },
    text: json ? '' : summary(run, feedback),
  }
}

function summary(run: Run, feedback: Feedback | null): string {
  const { id, project, name, tags, note, result } = run
  const title = [bold(`Run ${id}`), oneLine(project), oneLine(name), outcomeWord(run)]
  const bullets = (label: string, texts: string[] = []): Entry[] =>
    texts.length > 0 ? [[label, ...texts]] : []
  const plant = result && compilePlant(run.plant)
  const canGoOn = run.state === 'cancelled' && run.candidates.length > 0
  const sections = [
    [title.filter(Boolean).join(dim(' · '))],
    wrap(result?.statement ?? unfinished(run)),
    layOut(result ? findings(run, plant!, result) : bestCandidate(run)),
    layOut(feedback ? controllerEntries(id, plant!, result!, feedback) : []),
    layOut(result ? effort(run, plant!, result) : []),
    layOut([
      ...bullets(yellow('Note'), result?.notices),
      ...bullets('Try', result?.advice),
      ...bullets('Go on', result && canGoOn ? [`basin rerun ${id} --resume`] : []),
      ...bullets('Tags', tags.length > 0 ? [oneLine(tags.join(', '))] : []),
      ...bullets('Your note', note ? [note] : []),
    ]),
  ]
  return sections.flatMap((lines) => lines.join('\n') || []).join('\n\n')
}

function layOut(entries: Entry[]): string[] {
  const rows = entries.flatMap(([label, ...lines]) =>
    lines
      .flatMap((line) => wrap(line, LABEL_WIDTH + 3))
      .map((line, index) => [index === 0 ? dim(label) : '', line]),
  )
  return table([[' '.repeat(LABEL_WIDTH - 1), ''], ...rows])
    .slice(1)
    .map((line) => `  ${line}`)
}

function unfinished({ id, state, failure, candidates }: Run): string {
  if (state === 'queued' || state === 'running') return `It is ${state}, and has no result yet.`
  const next =
    candidates.length > 0
      ? `To go on from its best candidate: basin rerun ${id} --resume`
      : `To start it again: basin rerun ${id}`
  return `${failure ?? `It was ${state} before it had a result.`}\n${next}`
}

function bestCandidate({ id, candidates }: Run): Entry[] {
  const best = candidates.at(-1)
  if (!best) return []
  const size = `volume ${formatBound(best.volume, 'down')} by samples, which is not proof${best.unverified ? ` (${SENDERS})` : ''}`
  return [['Best so far', ...functionLines(id, best.lyapunov), size]]
}

function findings(run: Run, plant: Plant, result: Result): Entry[] {
  const { lyapunov, levelSet, domain, neighbourhood, ceiling, growth, recovery, initial } = result
  if (!lyapunov || result.status === 'none') return []
  const { states } = plant
  const extent = (region: Region): string =>
    `volume ${bold(volumeText(region))}, enclosed by ${formatBox(states, region.bounds)}`

  const entries: Entry[] = [['Function', ...functionLines(run.id, lyapunov)]]
  entries.push([
    'Level set',
    `L ≤ α = ${formatBound(lyapunov.level, 'down', DIGITS)}`,
    extent(levelSet),
  ])
  if (growth && growth.boxes > 0) {
    const steps = `at most ${count(growth.worstSteps, 'step')} from the level set`
    entries.push(['Grown domain', extent(domain), steps])
  }
  if (recovery) {
    const lqr =
      recovery.lqr === null ? '' : `, and ${formatNumber(recovery.lqr, 3)} under plain LQR`
    const simulated = `in simulation ${formatNumber(recovery.simulated, 3)}${lqr}`
    entries.push(['Recovery', `volume ${bold(recoveryText(recovery))}`, simulated])
  }
  if (initial) {
    const verdict = initial.verdict === 'proved' ? 'proved' : yellow(initial.verdict)
    entries.push([
      'Starts',
      `${plant.initial ? `[initial] is ${verdict}` : 'the largest centred box proved'}: ${startsText(states, initial)}`,
      ...(initial.counterexample ? [`lost in simulation: ${lossText(states, initial)}`] : []),
    ])
  }
  if (neighbourhood) {
    const ranges = neighbourhood.bounds.map((range, i) => formatBox([states[i]], [range]))
    entries.push(['Neighbourhood', ...ranges.with(0, `enclosed by ${ranges[0]}`)])
  }
  if (ceiling) {
    const share = formatRatio((100 * largestSet(result).volume) / ceiling.volume)
    entries.push([
      'Ceiling',
      `${formatBound(ceiling.volume, 'up')}; the ${recovery ? 'recovery region' : 'domain'} has ${share} % of it`,
    ])
  }
  if (result.status !== 'sampled') {
    const { covers, omits } = coverageOf(plant)
    if (covers.length > 0) entries.push(['Covers', covers.join('; ')])
    if (omits.length > 0) entries.push(['Not covered', omits.join('; ')])
  }
  return entries
}

function functionLines(id: number, { formula, family }: LyapunovFunction): string[] {
  const shown = roundFormula(formula, DIGITS)
  const rounded = [
    ...(shown === formula ? [] : ['L']),
    ...(family?.Q.flat().some((entry) => !Number.isInteger(entry)) ? ['Q'] : []),
  ].join(' and ')
  return [
    `L ${shown === formula ? '=' : '≈'} ${shown}`,
    ...(family ? familyLines(family) : []),
    ...(rounded ? [dim(`${rounded} rounded here; in full: basin show ${id} --json`)] : []),
  ]
}

function familyLines({ monomials, Q }: { monomials: string[]; Q: number[][] }): string[] {
  const head = `L = SᵀQᵀQS with S = (${monomials.join(', ')})`
  if (Q.length > WIDEST_MATRIX) return [head, `Q is ${Q.length} × ${Q.length}; --json prints it`]
  const digits = Q.length > 5 ? 3 : DIGITS
  const cells = Q.map((row) => row.map((entry) => formatNumber(entry, digits)))
  const rows = table(cells, [...Q.keys()])
  return [head, ...rows.map((row, index) => `${index === 0 ? 'Q =' : '   '} [ ${row} ]`)]
}

function effort(run: Run, plant: Plant, result: Result): Entry[] {
  const { status, search, sampled, proof, growth, simulation, seconds } = result
  const entries: Entry[] = []
  const add = (part: keyof Result, [label, ...lines]: Entry): void => {
    entries.push([label, ...lines.map((line) => attributed(line, result, part))])
  }
  if (search) {
    const { optimizer, degree, evaluations, stop } = search
    const setup = `${optimizer}, degree ${degree}, seed ${run.seed}`
    add('search', ['Search', `${setup}: ${STOPS[stop]} after ${count(evaluations, 'candidate')}`])
  }
  if (sampled) {
    const { cells, samples, nddCells, controller: fit } = sampled
    const ndd = nddCells === null ? '' : `; ${count(nddCells, 'cell')} in the NDD`
    add('sampled', ['Grid', `${cells.join(' × ')} cells, ${count(samples, 'sample')}${ndd}`])
    if (fit.checked > 0) {
      const passed = `${grouped(fit.checked - fit.failed)} of ${count(fit.checked, 'check')} passed`
      add('sampled', ['Fit', `${count(fit.trainingPoints, 'training point')}; ${passed}`])
    }
  }
  if (proof && status !== 'none') {
    const { states } = plant
    const { blocker } = proof
    const place = placeOf(blocker)
    const where = place ? ` at ${formatPoint(states, place)}` : ''
    const limit = blocker ? `; α can go no higher because ${BLOCKERS[blocker.reason]}${where}` : ''
    add('proof', ['Proof', count(proof.boxes, 'box', 'boxes') + limit])
  }
  if (growth?.stop === 'skipped')
    entries.push(['Growth', 'was skipped; --controller table grows a table'])
  else if (growth) {
    add('growth', [
      'Growth',
      `${STOPS[growth.stop]} after ${count(growth.examined, 'box', 'boxes')}`,
    ])
  }
  if (simulation) {
    const { uniform, worstCase } = simulation
    add('simulation', [
      'Simulation',
      `uniform noise: ${fates(uniform)}`,
      `worst-case noise: ${fates(worstCase)}`,
    ])
  }
  const { total, ...stages } = seconds
  const parts = Object.entries(stages).map(([stage, time]) => `${stage} ${time.toFixed(2)}`)
  add('seconds', ['Time', `${duration(total)} (${parts.join(', ')})`.replace(' ()', '')])
  return entries
}

function fates({
  trajectories,
  converged,
  escaped,
  medianSteps,
  worstSteps,
}: SimulationReport): string {
  const share = `${converged} of ${trajectories} converged`
  return [
    converged < trajectories ? yellow(share) : share,
    ...(medianSteps === null ? [] : [`median ${count(medianSteps, 'step')}, worst ${worstSteps}`]),
    ...(escaped > 0 ? [yellow(`${escaped} left the domain`)] : []),
  ].join('; ')
}
