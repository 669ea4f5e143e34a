/** `basin import`. */
import type { Command } from 'commander'
import { LIMITS } from '../../core/limits.ts'
import { readNamedFile } from '../files/read.ts'
import { perform, type Session } from './command.ts'
import { EXIT, type Answer } from './output.ts'
import { runsText } from './phrases.ts'
import { count, wrap } from './style.ts'

export function addImport(program: Command): void {
  program
    .command('import')
    .description("add a bundle's runs to the history, verifying each proof again")
    .argument('<bundle>', 'a file from "basin export --as bundle"')
    .action(perform(importBundle))
}

async function importBundle({ service }: Session, path: string): Promise<Answer> {
  const report = await service.importBundle({ file: await readNamedFile(path, LIMITS.bundleBytes) })
  const { added, duplicates, refuted, notices } = report
  const lines = [
    added.length > 0 ? `Added ${runsText(added)}.` : 'Nothing was added.',
    ...(duplicates > 0
      ? [`The history already had ${count(duplicates, 'run')} of this bundle.`]
      : []),
    ...notices.flatMap((notice) => wrap(notice)),
  ]
  return {
    json: report,
    text: lines.join('\n'),
    exitCode: refuted.length > 0 ? EXIT.negative : EXIT.done,
  }
}
