import { join } from 'node:path'
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { ENDLESS, PATIENTLY, testApplication } from '../../support/application.ts'
import { build, commandOn, ENDLESS_RUN, QUICK_RUN } from '../../support/command.ts'
import { scratchFolders } from '../../support/scratch.ts'

const scratch = scratchFolders()
beforeAll(() => build('main'))

test('commands that start together on a new history all store their runs', async () => {
  const basin = commandOn(join(scratch(), 'h.sqlite'))
  const answers = await Promise.all([1, 2, 3].map(() => basin(...QUICK_RUN, '--json')))
  expect(answers.map(({ json }) => json.id).sort()).toEqual([1, 2, 3])
})

test("the app and two command lines share a history, and only a dead one's run is interrupted", async () => {
  const history = join(scratch(), 'h.sqlite')
  const basin = commandOn(history)
  const { service } = testApplication(history)
  const states = async () => {
    const { rows } = await service.listRuns({ sort: 'name' })
    return rows.map(({ state }) => state)
  }
  const reach = (...expected: string[]) =>
    vi.waitFor(async () => expect(await states()).toEqual(expected), PATIENTLY)

  const [own] = await service.startRuns({ runs: [{ ...ENDLESS, name: 'a' }] })
  const [doomed, spared] = ['b', 'c'].map((name) => basin(...ENDLESS_RUN, '--name', name, '--json'))
  onTestFinished(() => [doomed, spared].forEach(({ child }) => child.kill('SIGKILL')))
  await reach('running', 'running', 'running')
  expect((await basin('list', '--json')).json).toMatchObject(Array(3).fill({ state: 'running' }))

  doomed.child.kill('SIGKILL')
  await reach('running', 'interrupted', 'running')

  await service.cancelRun({ id: own })
  await service.cancelRun({ id: (await service.listRuns({ sort: 'name' })).rows[2].id })
  expect((await spared).json.state).toBe('cancelled')
  await reach('cancelled', 'interrupted', 'cancelled')
})
