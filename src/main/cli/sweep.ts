/** `basin sweep`. */
import type { Command } from 'commander'
import { InputError } from '../../core/errors.ts'
import { perform, repeated, type Session } from './command.ts'
import { EXIT, printNote, type Answer } from './output.ts'
import { readPlant, runAll } from './run.ts'
import { addSettingFlags, applyFlags, nameFlags } from './settings.ts'

type Flags = Record<string, unknown> & { vary: string[]; name?: string }

export function addSweep(program: Command): void {
  addSettingFlags(program.command('sweep'))
    .description('run a plant once for each value of a parameter, a setting, step or INPUT.limit')
    .argument('<plant>', 'a plant file, in TOML')
    .requiredOption(
      '--vary <name=values>',
      'such as m=1,2,5 or u.limit=0.2:0.2:1; repeat it for every combination',
      repeated,
    )
    .option('--name <text>', "goes before each run's values in its name")
    .action(perform(sweep, { runsStudy: true }))
}

async function sweep(session: Session, path: string, flags: Flags): Promise<Answer> {
  const { file, notices } = await readPlant(path)
  const { readVariation, sweepRuns } = await import('../../core/compare/sweep.ts')
  const variations = flags.vary.map((text) => {
    const [, name, values] = /^([^=]+)=(.*)$/s.exec(text) ?? []
    if (!name)
      throw new InputError(`--vary takes NAME=VALUES, such as m=0.2:0.2:1, but got "${text}".`)
    return readVariation(file, name.trim(), values)
  })
  const base = await applyFlags({}, flags, session.service)
  const planned = await (async () => sweepRuns(file, base, variations))().catch(nameFlags)
  const requests = planned.map((run) => ({
    ...run,
    name: [flags.name, run.name].filter(Boolean).join(', '),
  }))
  notices.forEach(printNote)
  const ended = await runAll(session, requests)

  const { describeRun } = await import('./summary.ts')
  const { defaultMeasure } = await import('../../core/compare/ranking.ts')
  const { comparisonText } = await import('./comparison-text.ts')
  const runs = ended.map(({ run }) => run)
  const ids = runs.map(({ id }) => id).join(' ')
  const hint =
    runs.length > 1 ? [`To plot it: basin figure ${ids} --kind sweep --out sweep.pdf`] : []
  // A value at which nothing is proved is an answer, so the sweep is negative only if all are.
  const codes = ended.map(({ exitCode }) => exitCode)
  const order = [EXIT.fault, EXIT.badInput, EXIT.done, EXIT.negative]
  return {
    json:
      session.json &&
      (await Promise.all(runs.map(async (run) => (await describeRun(run, session)).json))),
    text: comparisonText(runs, defaultMeasure(runs), null, hint),
    exitCode: order.find((code) => codes.includes(code)),
  }
}
