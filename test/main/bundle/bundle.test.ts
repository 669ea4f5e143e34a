import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { openApplication } from '../../../src/main/application.ts'
import { readBundle, writeBundle } from '../../../src/main/bundle/file.ts'
import type { BundledRun } from '../../../src/main/bundle/schema.ts'
import type { NamedFile, Service } from '../../../src/main/service.ts'
import { builtThread, QUICK, testApplication } from '../../support/application.ts'
import { build } from '../../support/command.ts'
import { example } from '../../support/plants.ts'
import { scratchFolders } from '../../support/scratch.ts'

const scratch = scratchFolders()
const emptyHistory = () => testApplication(join(scratch(), 'h.sqlite')).service
const whole = (service: Service, id: number) =>
  Promise.all([
    service.getRun({ id }),
    service.exportBundle({ ids: [id] }).then((bundle) => readBundle(bundle)[0].outcome!.detail),
  ])
let source: Service
let file: NamedFile

beforeAll(async () => {
  build('main')
  const history = join(scratch(), 'h.sqlite')
  const application = openApplication({ history, interactive: false, startThread: builtThread })
  source = application.service
  const plant = example('paper').file
  const runs = [
    { plant, settings: { ...QUICK.settings, growthBoxes: 150 } },
    { plant, settings: { ...QUICK.settings, method: 'sampled' as const, cellSize: [0.02] } },
    { ...QUICK, plant: example('traps/steady-noise').file },
    { ...QUICK, plant: example('traps/no-authority').file },
  ]
  const ids = await source.startRuns({ runs })
  await Promise.all(ids.map(application.whenEnded))
  await source.annotateRun({ id: 1, name: '=θ */', note: 'two\nlines', tags: ['<b>'] })
  file = await source.exportBundle({ ids })
  return application.close
})

/** A changed bundle whose checksum is right. */
function rewritten(change: (runs: BundledRun[]) => unknown): NamedFile {
  const runs = readBundle(file)
  change(runs)
  return { ...file, bytes: writeBundle(runs) }
}

const edited = (edit: (text: string) => string | Buffer): NamedFile => ({
  ...file,
  bytes: Buffer.from(edit(Buffer.from(file.bytes).toString())),
})

test('runs of every status arrive whole, and only once', async () => {
  const service = emptyHistory()
  expect(await service.importBundle({ file })).toEqual({
    added: [1, 2, 3, 4],
    duplicates: 0,
    refuted: [],
    notices: [],
  })
  for (const id of [1, 2, 3, 4]) expect(await whole(service, id)).toEqual(await whole(source, id))
  const { rows } = await service.listRuns({ sort: 'id' })
  expect(rows.map(({ status }) => status)).toEqual([
    'proved',
    'sampled',
    'proved-to-neighbourhood',
    'none',
  ])

  await service.deleteRuns({ ids: [2] })
  expect(await service.importBundle({ file })).toMatchObject({ added: [2], duplicates: 3 })
  expect(await source.importBundle({ file })).toMatchObject({ added: [], duplicates: 4 })
})

test('a bundle that was reformatted and saved as UTF-16 reads the same', () => {
  const pretty = (text: string) =>
    JSON.stringify(JSON.parse(text), null, 2).replaceAll('\n', '\r\n')
  expect(readBundle(edited((text) => Buffer.from(`\ufeff${pretty(text)}`, 'utf16le')))).toEqual(
    readBundle(file),
  )
})

test('a claim that does not hold arrives with no domain and no controller', async () => {
  const service = emptyHistory()
  const forged = rewritten(([proved, sampled, noisy]) => {
    proved.outcome!.result.lyapunov!.level *= 4
    sampled.outcome!.result.status = 'proved'
    Object.assign(noisy.outcome!.result, { status: 'proved', neighbourhood: null })
  })
  expect(await service.importBundle({ file: forged })).toMatchObject({ refuted: [1, 2, 3] })
  for (const id of [1, 2, 3]) {
    const [run, detail] = await whole(service, id)
    expect(run).toMatchObject({ status: 'none', volume: 0 })
    expect(run.result!.statement).toMatch(/^No domain was found. The imported proof does not hold/)
    expect(detail.controller).toBeNull()
  }
})

test('the figures and words around a true proof are worked out again', async () => {
  const service = emptyHistory()
  const boasting = rewritten((runs) => {
    for (const { outcome } of runs) outcome!.result.statement = 'Proved: everything.'
    const huge = { volume: 99, volumeError: 0, bounds: [[-99, 99]] }
    Object.assign(runs[0].outcome!.result, {
      levelSet: huge,
      domain: huge,
      ceiling: { volume: 99, note: '' },
    })
  })
  await service.importBundle({ file: boasting })
  const results = async (id: number) => [
    (await service.getRun({ id })).result!,
    (await source.getRun({ id })).result!,
  ]
  const [shown, truth] = await results(1)
  expect([shown.levelSet, shown.domain.bounds]).toEqual([truth.levelSet, truth.domain.bounds])
  expect(shown.domain.volume).toBeCloseTo(truth.domain.volume, 3)
  expect(shown.ceiling!.volume).toBeLessThanOrEqual(4)
  expect((await results(2))[0].statement).toContain('evidence, not proof')
})

test('a grown volume is not kept a hair above what its table shows, nor its steps below', async () => {
  const service = emptyHistory()
  const truth = (await source.getRun({ id: 1 })).result!
  const flattered = rewritten(([{ outcome }]) => {
    outcome!.result.domain.volume *= 1.002
    outcome!.result.growth!.curve.at(-1)!.volume *= 1.002
    outcome!.result.growth!.worstSteps = 0
  })
  await service.importBundle({ file: flattered })
  const { domain, growth } = (await service.getRun({ id: 1 })).result!
  expect(domain.volume / truth.domain.volume).toBeCloseTo(1, 4)
  expect(growth!.curve.at(-1)!.volume).toBe(domain.volume)
  expect(growth!.worstSteps).toBe(truth.growth!.worstSteps)
  expect(growth!.worstSteps).toBeGreaterThan(0)
})

test.each<[string, () => NamedFile, RegExp]>([
  ['empty', () => edited(() => ''), /not JSON/],
  ['cut short', () => edited((text) => text.slice(0, -50)), /cut short/],
  ['something else', () => edited(() => '[]'), /not a Basin bundle/],
  ['changed', () => edited((text) => text.replace('"seed":1', '"seed":2')), /checksum/],
  ['newer', () => edited((text) => text.replace('"version":1', '"version":2')), /newer Basin/],
  [
    'wrong in its last run',
    () => rewritten((runs) => (runs[3].created = 'noon')),
    /run number 4. created/,
  ],
  [
    'wrong in a plant',
    () => rewritten((runs) => (runs[3].plant.next = { x: 'y' })),
    /run number 4/,
  ],
])('a bundle that is %s is refused and changes nothing', async (_, make, message) => {
  const service = emptyHistory()
  await expect(service.importBundle({ file: make() })).rejects.toThrow(message)
  expect((await service.listRuns({})).total).toBe(0)
})
