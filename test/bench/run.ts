/** Runs the benchmarks: all of them, or the topics named as arguments. Run it on an idle machine. */
import { readdirSync } from 'node:fs'
import { availableParallelism, cpus } from 'node:os'
import { Bench } from './bench.ts'

const SUFFIX = '.bench.ts'
const topics = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length))
const asked = process.argv.slice(2)
const unknown = asked.find((topic) => !topics.includes(topic))
if (unknown) {
  console.error(`There is no benchmark "${unknown}". The topics are ${topics.join(', ')}.`)
  process.exit(2)
}

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`)
const bench = new Bench()
try {
  for (const topic of asked.length > 0 ? asked : topics) {
    console.log(`\n${topic}`)
    await (await import(`./${topic}${SUFFIX}`)).default(bench)
  }
} finally {
  bench.close()
}
console.log(`\n${bench.met} targets met, ${bench.missed} missed, ${bench.skipped} skipped`)
process.exitCode = bench.missed > 0 ? 1 : 0
