/** Growth and the ceiling, as whole commands: search, proof and simulation included. */
import { examplePath } from '../support/plants.ts'

/** The volume to reach, the limit that a floating-point sweep estimates, and the seconds allowed. */
const PLANTS = [
  { key: 'paper', target: 3.99, limit: 4, seconds: 15 },
  { key: 'cubic-input', target: 6.95, seconds: 15 },
  { key: 'pendulum', target: 563, limit: 568.7, seconds: 5 },
  { key: 'pendulum-weak', target: 550, seconds: 15 },
  { key: 'pendulum-uncertain', target: 17.1, seconds: 15 },
  { key: 'path-tracking', target: 27.5, limit: 29, seconds: 15 },
  { key: 'van-der-pol', target: 11, limit: 12.1, seconds: 15 },
]

export default async function (bench) {
  const run = (key, ...flags) => bench.command(['run', examplePath(key), ...flags])
  const results = new Map()

  for (const { key, target, limit, seconds } of PLANTS) {
    const plain = await run(key, '--no-grow')
    const grown = await run(key)
    const { domain, levelSet, ceiling } = grown.json
    results.set(key, grown.json)
    const record = (name, unit, value, more) =>
      bench.record({ name: `${key}, ${name}`, unit, value, ...more })
    const without = (value) => ({ name: 'without growth', value })
    record('domain', '', domain.volume, {
      atLeast: target,
      baseline: { name: 'its level set', value: levelSet.volume },
    })
    record('ceiling', '', ceiling.volume, { atLeast: domain.volume, atMost: limit && 1.1 * limit })
    record('time', 's', grown.seconds, { atMost: seconds, baseline: without(plain.seconds) })
    record('memory', 'MB', grown.megabytes, { atMost: 1000, baseline: without(plain.megabytes) })
  }

  const { growth, levelSet } = results.get('path-tracking')
  for (const share of [1 / 16, 1 / 8, 1 / 4, 1 / 2, 1]) {
    const { seconds, volume } = growth.curve.findLast(
      (point) => point.seconds <= share * growth.curve.at(-1).seconds,
    ) ?? { seconds: 0, volume: levelSet.volume }
    const name = `path-tracking, volume after ${seconds.toFixed(2)} s of growth`
    bench.record({ name, value: volume, unit: '' })
  }

  // What does not depend on the budget is measured with a single box, and taken off.
  const withBoxes = (boxes, ...flags) =>
    run('path-tracking', '--growth-boxes', String(boxes), ...flags)
  const [none, few, many] = [await withBoxes(1), await withBoxes(2e5), await withBoxes(2e6)]
  const ratio = (measure) => (measure(many) - measure(none)) / (measure(few) - measure(none))
  for (const [name, measure] of Object.entries({
    time: ({ seconds }) => seconds,
    memory: ({ megabytes }) => megabytes,
  })) {
    bench.record({
      name: `path-tracking, ${name} for 2,000,000 boxes over that for 200,000`,
      value: ratio(measure),
      unit: '×',
      atMost: 15,
      baseline: { name: 'boxes', value: ratio(({ json }) => json.growth.examined) },
    })
  }
  const alone = await withBoxes(2e6, '--threads', '1')
  bench.record({
    name: 'path-tracking, growth of 2,000,000 boxes',
    value: many.json.seconds.growth,
    unit: 's',
    baseline: { name: 'one thread', value: alone.json.seconds.growth },
  })

  const cartPole = (await run('cart-pole')).json
  bench.record({
    name: 'cart-pole, domain',
    value: cartPole.domain.volume,
    unit: '',
    atLeast: cartPole.levelSet.volume,
  })
}
