/** BASIN_KILLS=100 makes the full trial. */
import { randomUUID } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { beforeAll, expect, test, vi } from 'vitest'
import { Random } from '../../../src/core/random.ts'
import { readBundle, writeBundle } from '../../../src/main/bundle/file.ts'
import { History } from '../../../src/main/history/history.ts'
import { markInterrupted } from '../../../src/main/history/lifecycle.ts'
import { listRuns } from '../../../src/main/history/lists.ts'
import { PATIENTLY, QUICK, testApplication } from '../../support/application.ts'
import { build, commandOn, ENDLESS_RUN, QUICK_RUN } from '../../support/command.ts'
import { scratchFolders } from '../../support/scratch.ts'

const KILLS = Number(process.env.BASIN_KILLS ?? 10)
const BUNDLED_RUNS = 300
const scratch = scratchFolders()
beforeAll(() => build('main'))

/** Opens the history afresh, as the next command would, and checks it. Gives its finished runs. */
function inspect(path: string) {
  const history = new History(path)
  const { database } = history
  markInterrupted(database)
  expect(database.sql('PRAGMA integrity_check').pluck().get()).toBe('ok')
  const { rows } = listRuns(database, {})
  const finished = rows.filter(({ state }) => state !== 'interrupted').map(({ id }) => id)
  for (const id of finished) expect(history.getStudy(id).detail.controller).not.toBeNull()
  database.close()
  return { rows, finished }
}

test(
  `${KILLS} kills at random moments lose no finished run and leave no half import`,
  { timeout: KILLS * 30_000 },
  async () => {
    const folder = scratch()
    const path = join(folder, 'h.sqlite')
    const basin = commandOn(path)
    const donor = testApplication(join(folder, 'donor.sqlite'))
    await donor.finish({
      ...QUICK,
      settings: { ...QUICK.settings, method: 'sampled', cellSize: [0.1] },
    })
    const [model] = readBundle(await donor.service.exportBundle({ ids: [1] }))

    const starters = [
      () => basin(...QUICK_RUN, '--json'),
      (name: string) => {
        const runs = Array.from({ length: BUNDLED_RUNS }, () => ({
          ...model,
          name,
          uuid: randomUUID(),
        }))
        writeFileSync(join(folder, 'runs.basin'), writeBundle(runs))
        return basin('import', join(folder, 'runs.basin'), '--json')
      },
    ]
    const lifetimes: number[] = []
    for (const start of starters) {
      const running = start('whole')
      const began = performance.now()
      expect((await running).code).toBe(0)
      lifetimes.push(performance.now() - began)
    }

    const random = new Random(1)
    let kept = inspect(path).finished
    for (let trial = 0, kills = 0; kills < KILLS; trial++) {
      const running = starters[kills % 2](`trial ${trial}`)
      // The first third of a command's life is start-up, which touches no history.
      await Promise.race([running, sleep(lifetimes[kills % 2] * (1 - (2 / 3) * random.uniform()))])
      running.child.kill('SIGKILL')
      const { code, stdout } = await running
      if (code !== 0) kills++
      else lifetimes[kills % 2] *= 0.9

      const { rows, finished } = inspect(path)
      const printed = stdout.endsWith('}\n') ? JSON.parse(stdout) : {}
      const owed = [...kept, ...(printed.added ?? []), ...(printed.id ? [printed.id] : [])]
      expect(new Set(owed).difference(new Set(finished))).toEqual(new Set())
      expect([0, BUNDLED_RUNS]).toContain(
        rows.filter(({ name }) => name === `trial ${trial}`).length,
      )
      kept = finished
    }
  },
)

test('a killed run shows as interrupted with its best candidate, and goes on from it', async () => {
  const path = join(scratch(), 'h.sqlite')
  const basin = commandOn(path)
  const { service } = testApplication(path)
  const running = basin(...ENDLESS_RUN)
  await vi.waitFor(
    async () => expect((await service.getRun({ id: 1 })).candidates).not.toEqual([]),
    PATIENTLY,
  )
  running.child.kill('SIGKILL')
  await running

  const { state, bestCandidate } = (await basin('show', 1, '--json')).json
  expect(state).toBe('interrupted')
  expect((await basin('show', 1)).stdout).toContain('basin rerun 1 --resume')
  const flags = ['--evaluations', 1, '--no-grow', '--trajectories', 10, '--json']
  const { json } = await basin('rerun', 1, '--resume', ...flags)
  expect(json).toMatchObject({ status: 'proved', settings: { start: bestCandidate.lyapunov } })
  expect(json.domain.volume).toBeGreaterThan(0.8 * bestCandidate.volume)
})
