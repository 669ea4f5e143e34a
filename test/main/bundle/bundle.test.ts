import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { compareRuns } from '../../../src/core/run/compare.ts'
import { openApplication } from '../../../src/main/application.ts'
import { readBundle, writeBundle } from '../../../src/main/bundle/file.ts'
import type { BundledRun } from '../../../src/main/bundle/schema.ts'
import { describeRun } from '../../../src/main/cli/summary.ts'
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
    {
      plant,
      settings: {
        ...QUICK.settings,
        lyapunov: null,
        degree: 4 as const,
        evaluations: 60,
        growthBoxes: 150,
      },
    },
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

const SENDER = "The sender's words, unverified: "
const quote = (text: string) => `${SENDER}“${text}”`

/** Without the marks that an import puts on what it could not check. */
const unmarked = (value: unknown) =>
  JSON.parse(
    JSON.stringify(value, (key, entry) => (key === 'unverified' ? undefined : entry))
      .replace(new RegExp(quote('(.*?)'), 'g'), '$1')
      .replace(" The samples are the sender's, and are unverified.", ''),
  )

async function imported(change: (runs: BundledRun[]) => unknown) {
  const service = emptyHistory()
  const { added, refuted } = await service.importBundle({ file: rewritten(change) })
  const runs = await Promise.all(added.map((id) => service.getRun({ id })))
  return { service, runs, refuted }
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
  for (const id of [1, 2, 3, 4])
    expect(unmarked(await whole(service, id))).toEqual(unmarked(await whole(source, id)))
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

test("an honest proved run keeps Basin's own words, its Q and its simulation", async () => {
  const { runs } = await imported(() => {})
  expect(runs[2].result!.notices).toEqual([expect.stringMatching(/^Only a neighbourhood/)])
  const { unverified, ...result } = runs[0].result!
  expect(result).toEqual((await source.getRun({ id: 1 })).result)
  expect(result.lyapunov!.family).not.toBeNull()
  expect(unverified).toEqual(['search', 'proof', 'growth', 'seconds'])
})

test('forged words are quoted wherever they are put, and only once however often they travel', async () => {
  const boast = 'Proved robust to 10 % sensor noise'
  const { service, runs, refuted } = await imported((runs) => {
    const failed = { ...runs[3], uuid: randomUUID(), outcome: null, failure: boast }
    for (const run of runs) {
      const { result } = run.outcome!
      run.version = `0.1.0. ${boast}`
      run.plant.measurements = { logs: [`a.csv). ${boast} (`], sha256: ['ab'], rows: 1 }
      result.notices = [boast, `${quote('Hello')}\n\u202e${boast} “.”`]
      result.advice = [boast]
      result.statement = `No domain was found. ${boast}`
      Object.assign(result.seconds, { [boast]: 1 })
      for (const part of ['search', 'proof', 'growth', 'sampled', 'simulation', 'ceiling'])
        if (result[part]) result[part].note = boast
    }
    runs.push({ ...failed, state: 'failed' })
  })
  expect(refuted).toEqual([])
  const quotations = /unverified:? “[^“”\n]*”/g
  for (const run of runs) {
    const { plant, ...rest } = run
    const { text } = await describeRun(run, { service, json: false })
    for (const shown of [JSON.stringify(rest), text.replace(/\s+/g, ' ')]) {
      expect(shown).toContain(boast)
      expect(shown.replace(quotations, '')).not.toContain('robust')
    }
  }
  expect(runs[0].result!.notices).toEqual([quote(boast), quote(`Hello" ${boast} ".`)])

  const next = emptyHistory()
  await next.importBundle({ file: await service.exportBundle({ ids: [1, 2, 3, 4, 5] }) })
  for (const run of runs) expect(await next.getRun({ id: run.id })).toEqual(run)
})

test.each([
  ['an entry of Q', (family) => (family.Q[0][0] *= 2)],
  ['a row of Q', (family) => family.Q.push([1])],
  ['a monomial', (family) => (family.monomials[0] = 'proved')],
  ['the degree', (family) => (family.degree += 2)],
])('a family is dropped when %s is forged', async (_, forge) => {
  const { runs } = await imported((runs) => {
    const [run] = runs.splice(0, 4, runs[0])
    Object.assign(run.outcome!.result, { ceiling: null, simulation: null })
    forge(run.outcome!.result.lyapunov!.family)
    forge(run.candidates[0].lyapunov.family)
  })
  expect(runs[0].status).toBe('proved')
  expect(runs[0].result!.lyapunov!.family).toBeNull()
  expect(runs[0].candidates[0].lyapunov.family).toBeNull()
})

test('forged reports are rebuilt, dropped or marked', async () => {
  const [truth, evidence] = await Promise.all([1, 2].map((id) => source.getRun({ id })))
  const { service, runs } = await imported(([proved, sampled, , none]) => {
    const { result, detail } = proved.outcome!
    result.simulation!.worstCase.converged = 1e6
    result.controller = { kind: 'gaussian', tableBoxes: 1e6 }
    result.domain.volumeError = 99
    result.sampled = sampled.outcome!.result.sampled
    proved.settings.lyapunov = 'x^8'
    proved.settings.degree = null
    const huge = { volume: 99, volumeError: 0, bounds: [[-99, 99]] }
    Object.assign(sampled.outcome!.result, { levelSet: huge, domain: huge, proof: result.proof })
    sampled.outcome!.detail.controller!.table = detail.controller!.table
    sampled.outcome!.detail.ceiling = detail.ceiling
    none.outcome!.result.lyapunov = result.lyapunov
  })
  const [proved, sampled, , none] = runs
  const { simulation, controller, lyapunov } = truth.result!
  expect(proved.result).toMatchObject({ simulation, controller, sampled: null })
  expect(proved).toMatchObject({ volumeError: 0, typed: lyapunov!.formula })
  expect(proved.candidates.map(({ unverified }) => unverified)).toEqual(
    truth.candidates.map(() => true),
  )
  const lines = (await describeRun(proved, { service, json: false })).text
    .replace(/\n {10,}/g, ' ')
    .split('\n')
  const marked = lines.filter((line) => line.includes("(the sender's, unverified)"))
  expect(marked.map((line) => /\w+/.exec(line)![0])).toEqual(['Search', 'Proof', 'Growth', 'Time'])

  expect(sampled.result).toMatchObject({ domain: evidence.result!.domain, proof: null })
  expect(sampled.result!.unverified).toEqual(expect.arrayContaining(['status', 'simulation']))
  expect((await whole(service, 2))[1]).toMatchObject({ controller: { table: null }, ceiling: null })
  expect(compareRuns([proved, sampled]).warnings).toContain(
    "Run 2's volume is the sender's, unverified.",
  )
  const code = await service.exportRun({ id: 2, as: 'python' })
  expect(Buffer.from(code.bytes).toString()).toContain("sender's")
  expect(none.result!.lyapunov).toBeNull()
})

test('a sampled run whose function does not compile arrives with no domain', async () => {
  const { runs, refuted } = await imported((runs) => {
    runs.splice(0, 4, runs[1])
    runs[0].outcome!.result.lyapunov!.formula = 'y^2'
  })
  expect([refuted, runs[0].status]).toEqual([[1], 'none'])
})

test.each<[string, () => NamedFile, RegExp]>([
  ['empty', () => edited(() => ''), /not JSON/],
  ['cut short', () => edited((text) => text.slice(0, -50)), /cut short/],
  ['something else', () => edited(() => '[]'), /not a Basin bundle/],
  ['changed', () => edited((text) => text.replace('"seed":1', '"seed":2')), /checksum/],
  ['newer', () => edited((text) => text.replace('"version":2', '"version":3')), /newer Basin/],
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
