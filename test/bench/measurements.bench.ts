import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import Papa from 'papaparse'
import { drawTransitions, logText } from '../support/logs.ts'
import { example, examplePath } from '../support/plants.ts'
import type { Bench } from './bench.ts'

const PLANT = 'pendulum-uncertain'

export default async function (bench: Bench) {
  const plant = example(PLANT)
  const log = join(bench.folder, 'log.csv')
  const fit = (rows: number) => {
    writeFileSync(log, logText(plant, drawTransitions(plant, rows, 1)))
    return bench.command([
      'fit-error',
      examplePath(PLANT),
      log,
      '--out',
      join(bench.folder, 'fitted.toml'),
    ])
  }
  const tenth = await fit(100_000)
  const whole = await fit(1_000_000)
  const parsing = await bench.seconds(() =>
    Papa.parse(readFileSync(log, 'utf8'), { dynamicTyping: true }),
  )
  bench.record({
    name: 'fit-error, a million rows of two states and an input',
    value: whole.seconds,
    unit: 's',
    atMost: 10,
    baseline: { name: 'only parsing the file with papaparse', value: parsing },
  })
  bench.record({ name: 'its peak memory', value: whole.megabytes, unit: 'MB', atMost: 1000 })
  bench.record({
    name: 'its time over that of a tenth of the rows',
    value: whole.seconds / tenth.seconds,
    unit: '',
    atMost: 10,
  })
  bench.record({
    name: 'its coverage of held-out rows',
    value: 100 * whole.json.fit.heldOut.coverage,
    unit: '%',
    atLeast: 99.5,
  })
}
