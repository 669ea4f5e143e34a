import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { LIMITS } from '../../src/core/limits.ts'
import { GROUP_OF } from '../../src/main/calls/groups.ts'
import { QUICK, testApplication } from '../support/application.ts'
import { build } from '../support/command.ts'
import { scratchFolders } from '../support/scratch.ts'

const scratch = scratchFolders()
const open = (options = {}) => testApplication(join(scratch(), 'h.sqlite'), options)
beforeAll(() => build('main'))

test('every call refuses an argument of the wrong shape as bad input', async () => {
  const { call } = open()
  for (const method of Object.keys(GROUP_OF)) {
    for (const input of [undefined, null, 'text', [1]]) {
      expect(await call(method, input), method).toMatchObject({ ok: false, kind: 'input' })
    }
  }
  expect(await call('getRun', { id: '1 OR 1' })).toMatchObject({ problems: [{ path: ['id'] }] })
  expect(await call('listRuns', { sort: 'words' })).toMatchObject({
    problems: [{ path: ['sort'] }],
  })
})

test.each(['constructor', '__proto__', 'close', 7])('%s is not a call', async (method) => {
  expect(await open().call(method, {})).toMatchObject({
    ok: false,
    message: 'The service has no such call.',
  })
})

test("a slow call's thread hands back values, and mistakes with their place", async () => {
  const { service, call, finish } = open({ interactive: true })
  const examples = await service.listExamples({})
  expect(examples.map(({ key }) => key)).toEqual(expect.arrayContaining(['paper', 'traps/disc']))
  const plant = { ...QUICK.plant, next: { x: '2*x + v' } }
  expect(await call('estimate', { plant, settings: {} })).toMatchObject({
    kind: 'input',
    problems: [{ path: ['next', 'x'], formula: { start: 6, end: 7 } }],
  })
  const [{ id }] = await finish(QUICK)
  expect((await service.exportRun({ id, as: 'python' })).name).toBe('basin_control.py')
})

test('preferences outlive the application, up to their limit', async () => {
  const history = join(scratch(), 'h.sqlite')
  const first = testApplication(history)
  expect(await first.service.getPreference({ key: 'draft' })).toBeNull()
  await first.service.setPreference({ key: 'draft', value: { states: ['θ'] } })
  const tooLong = { key: 'draft', value: 'x'.repeat(LIMITS.preferenceLength) }
  await expect(first.service.setPreference(tooLong)).rejects.toThrow('limited')
  await first.close()
  expect(await testApplication(history).service.getPreference({ key: 'draft' })).toEqual({
    states: ['θ'],
  })
})
