/** Search and proof without growth, as whole commands: start-up and simulation included. */
import { examplePath } from '../support/plants.ts'

/** The volume that the proved level set must reach, and the seconds allowed. */
const PLANTS = [
  { key: 'paper', target: 3.33, seconds: 3 },
  { key: 'paper', flags: ['--degree', '4'], target: 3.33, seconds: 3 },
  { key: 'pendulum', target: 350, seconds: 10 },
  { key: 'pendulum-weak', target: 50, seconds: 10 },
  { key: 'pendulum-uncertain', target: 11, seconds: 10 },
  { key: 'path-tracking', target: 17, seconds: 10 },
  { key: 'van-der-pol', target: 8, seconds: 10 },
  { key: 'cart-pole', target: 0.3, seconds: 120 },
  { key: 'pvtol', target: 0.03, seconds: 600 },
]

export default async function (bench) {
  const run = (key, flags) => bench.command(['run', examplePath(key), '--no-grow', ...flags])
  const provedVolume = ({ json }) => (json.status === 'proved' ? json.levelSet.volume : 0)

  for (const { key, flags = [], target, seconds } of PLANTS) {
    const unsearched = await run(key, ['--degree', '2', '--evaluations', '1'])
    const searched = await run(key, flags)
    const record = (name, unit, measure, limits) =>
      bench.record({
        name: `${[key, ...flags].join(' ')}, ${name}`,
        unit,
        value: measure(searched),
        baseline: { name: 'LQR with no search', value: measure(unsearched) },
        ...limits,
      })
    record('proved level set', '', provedVolume, { atLeast: target })
    record('time', 's', (command) => command.seconds, { atMost: seconds })
    record('memory', 'MB', (command) => command.megabytes, { atMost: 1000 })
    record('proof', 'boxes/s', ({ json }) => {
      const { proof, controller = 0 } = json.seconds
      return json.proof.boxes / (proof + controller)
    })
  }

  const { json } = await run('paper', ['--lyapunov', 'x^2'])
  bench.record({
    name: 'paper with L = x^2, half-width',
    value: Math.sqrt(json.lyapunov.level),
    unit: '',
    atLeast: 0.107,
    atMost: 0.108078,
  })
}
