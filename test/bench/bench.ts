/** What a benchmark measures with and reports to. */
import { execFileSync, spawn } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { formatNumber } from '../../src/core/text/format.ts'
import { packageRoot } from '../../src/main/paths.ts'

interface Measurement {
  name: string
  value: number
  unit: string
  atMost?: number
  atLeast?: number
  /** Measured in the same run, in the same unit. */
  baseline?: { name: string; value: number }
}

export class Bench {
  met = 0
  missed = 0
  skipped = 0
  /** A scratch folder, removed at the end. */
  readonly folder = mkdtempSync(join(tmpdir(), 'basin-bench-'))
  private built = false

  record({ name, value, unit, atMost, atLeast, baseline }: Measurement) {
    const notes = []
    if (baseline) notes.push(`${baseline.name}: ${formatNumber(baseline.value)} ${unit}`.trim())
    if (atLeast !== undefined) notes.push(`at least ${formatNumber(atLeast)}`)
    if (atMost !== undefined) notes.push(`at most ${formatNumber(atMost)}`)
    let verdict = ''
    if (atLeast !== undefined || atMost !== undefined) {
      const holds = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity)
      this[holds ? 'met' : 'missed']++
      verdict = holds ? 'met' : 'MISSED'
    }
    const aside = notes.length > 0 ? `  (${notes.join('; ')})` : ''
    console.log(
      `  ${verdict.padEnd(7)} ${name}: ${`${formatNumber(value)} ${unit}`.trim()}${aside}`,
    )
  }

  skip(name: string, why: string) {
    this.skipped++
    console.log(`  SKIPPED ${name}: ${why}`)
  }

  async seconds(work: () => unknown) {
    const began = performance.now()
    await work()
    return (performance.now() - began) / 1000
  }

  /**
   * One whole built command: its wall time with start-up, its time on all cores, its peak
   * resident memory, and its JSON.
   * `root` may name another checkout, already built, which then keeps a history of its own.
   */
  async command(args: string[], cancelAfterSeconds?: number, root = packageRoot) {
    if (!this.built)
      execFileSync(process.execPath, [join(packageRoot, 'scripts/run.js'), 'build', 'main'])
    this.built = true
    const usage = join(this.folder, 'usage.json')
    const began = performance.now()
    const child = spawn(
      process.execPath,
      [
        ...['--require', join(import.meta.dirname, 'usage.cjs')],
        join(root, 'bin/basin.js'),
        ...args,
        ...['--json', '--history', join(root === packageRoot ? this.folder : root, 'history.db')],
      ],
      { cwd: packageRoot, env: { ...process.env, BASIN_BENCH_USAGE: usage } },
    )
    const cancel =
      cancelAfterSeconds && setTimeout(() => child.kill('SIGINT'), 1000 * cancelAfterSeconds)
    const [output, errors, status] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      new Promise((resolve) => child.on('close', resolve)),
    ])
    const seconds = (performance.now() - began) / 1000
    clearTimeout(cancel)
    if (status !== 0 && status !== 3) {
      throw new Error(`basin ${args.join(' ')} ended with ${status}:\n${errors}${output}`)
    }
    return { seconds, ...JSON.parse(readFileSync(usage, 'utf8')), json: JSON.parse(output) }
  }

  close() {
    rmSync(this.folder, { recursive: true, force: true })
  }
}
