/** Each kind of figure as a whole command, and the sizes of the paper's figures. */
import { join } from 'node:path'
import { KINDS } from '../../src/core/figures/kinds.ts'
import { examplePath } from '../support/plants.ts'
import type { Bench } from './bench.ts'

export default async function (bench: Bench) {
  const run = async (plant: string, ...flags: string[]) =>
    String((await bench.command(['run', examplePath(plant), ...flags])).json.id)
  const square = await run('paper', '--method', 'sampled', '--lyapunov', 'x^2')
  const best = await run('paper', '--method', 'sampled', '--degree', '4')
  const grown = await run('pendulum-uncertain')
  const baseline = { name: 'basin show', value: (await bench.command(['show', best])).seconds }

  const draw = async (
    name: string,
    ids: string[],
    kind: string,
    format: string,
    kilobytes?: number,
  ) => {
    const out = join(bench.folder, `figure.${format}`)
    const { seconds, json } = await bench.command(['figure', ...ids, '--kind', kind, '--out', out])
    const title = `${name}, ${kind}.${format}`
    bench.record({ name: title, value: seconds, unit: 's', atMost: 2, baseline })
    if (kilobytes)
      bench.record({
        name: `${title}, size`,
        value: json.bytes / 1000,
        unit: 'kB',
        atMost: kilobytes,
      })
  }

  for (const format of ['pdf', 'svg', 'png', 'tex']) {
    const limit = (kilobytes: number) => (format === 'png' ? undefined : kilobytes)
    await draw("the paper's example", [best], 'ndd', format, limit(300))
    await draw("the paper's example", [best], 'trajectories', format, limit(2000))
    await draw('x² beside the best function', [square, best], 'paper', format, limit(2000))
  }
  for (const kind of KINDS.filter((kind) => kind !== 'paper'))
    await draw('pendulum-uncertain', [grown], kind, 'pdf')
}
