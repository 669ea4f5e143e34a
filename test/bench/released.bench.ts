/** Whole runs of two-state plants beside the released commit, each in turn, on one thread and on two. */
import { spawnSync } from 'node:child_process'
import { mkdirSync, readdirSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { basename, join } from 'node:path'
import { packageRoot } from '../../src/main/paths.ts'
import { examplePath } from '../support/plants.ts'

const RELEASED = '87798f4'
const EXAMPLES = ['pendulum-uncertain', 'path-tracking', 'van-der-pol'].map(examplePath)
/** Plants like them, so that no tuning suits the examples alone. */
const OTHERS = join(import.meta.dirname, 'two-state')
/** The fastest counts, as the others were disturbed or had to fill a cache. The briefest run is disturbed most. */
const REPEATS = { timed: 3, pendulum: 9 }

/** The released commit, built in `folder` with its own packages; null if git or npm cannot supply it. */
function checkOut(folder: string) {
  const [archive, root] = [join(folder, 'released.tar'), join(folder, 'released')]
  mkdirSync(root)
  const steps = [
    ['git', '-C', packageRoot, 'archive', '--output', archive, RELEASED],
    ['tar', '-xf', archive, '-C', root],
    [process.execPath, join(root, 'scripts/run.js'), 'build', 'main'],
  ]
  return steps.every(([program, ...args]) => spawnSync(program, args).status === 0) ? root : null
}

const geometricMean = (values: number[]) =>
  values.reduce((product, value) => product * value, 1) ** (1 / values.length)

export default async function (bench) {
  if (availableParallelism() < 2) return bench.skip(`beside ${RELEASED}`, 'it needs two cores')
  const released = checkOut(bench.folder)
  if (!released) return bench.skip(`beside ${RELEASED}`, 'it or its packages could not be fetched')
  const timed = [...EXAMPLES, ...readdirSync(OTHERS).map((name) => join(OTHERS, name))]
  const [shares, gains, cores] = [[], [], []]

  for (const path of [examplePath('pendulum'), ...timed]) {
    const key = basename(path, '.toml')
    const rivals = [
      [released, 2],
      [packageRoot, 2],
      [packageRoot, 1],
    ]
    const fastest = []
    for (let repeat = 0; repeat < (REPEATS[key] ?? REPEATS.timed); repeat++) {
      for (const [k, [root, threads]] of rivals.entries()) {
        const args = ['run', path, '--threads', `${threads}`]
        const run = await bench.command(args, undefined, root)
        if (!(fastest[k]?.seconds <= run.seconds)) fastest[k] = run
      }
    }
    const [before, now, alone] = fastest
    const compare = (name, unit, measure, limits = (_: number) => ({})) =>
      bench.record({
        name: `${key}, ${name}`,
        unit,
        value: measure(now),
        baseline: { name: RELEASED, value: measure(before) },
        ...limits(measure(before)),
      })
    compare(
      'domain',
      '',
      ({ json }) => json.domain.volume,
      (was) => ({ atLeast: 0.995 * was }),
    )
    // Volumes that are added in another order may differ by a rounding.
    compare(
      'ceiling',
      '',
      ({ json }) => json.ceiling.volume,
      (was) => ({ atMost: was * (1 + 1e-9) }),
    )
    compare('growth and ceiling', 's', ({ json }) => json.seconds.growth + json.seconds.ceiling)
    compare(
      'time',
      's',
      ({ seconds }) => seconds,
      (was) => (timed.includes(path) ? {} : { atMost: was }),
    )
    if (!timed.includes(path)) continue
    shares.push(now.seconds / before.seconds)
    gains.push(alone.seconds / now.seconds)
    cores.push(alone.cpuSeconds / alone.seconds)
  }

  const overall = (name, values, limits) =>
    bench.record({
      name: `${name}, geometric mean`,
      value: geometricMean(values),
      unit: '×',
      ...limits,
    })
  const share = `time over that of ${RELEASED}`
  overall(`${share}, the examples`, shares.slice(0, EXAMPLES.length), { atMost: 0.5 })
  overall(`${share}, all plants`, shares, { atMost: 0.5 })
  overall('cores that a run on one thread keeps busy', cores, {})
  overall('gain from a second thread', gains, { atLeast: 1.6 })
}
