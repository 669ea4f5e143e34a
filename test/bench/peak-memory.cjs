// Preloaded into a measured command: on exit it writes the process's peak resident memory, in MB.
const { readFileSync, writeFileSync } = process.getBuiltinModule('node:fs')

// On Linux, `maxRSS` starts at the size of the parent that forked this process.
const peakKilobytes = () =>
  process.platform === 'linux'
    ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1])
    : process.resourceUsage().maxRSS

if (process.getBuiltinModule('node:worker_threads').isMainThread) {
  process.on('exit', () =>
    writeFileSync(process.env.BASIN_BENCH_PEAK, `${peakKilobytes() * 1024e-6}`),
  )
}
