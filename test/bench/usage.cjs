// Preloaded into a measured command: on exit it writes the process's peak resident memory and CPU time.
const { readFileSync, writeFileSync } = process.getBuiltinModule('node:fs')

// On Linux, `maxRSS` starts at the size of the parent that forked this process.
const peakKilobytes = () =>
  process.platform === 'linux'
    ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1])
    : process.resourceUsage().maxRSS

if (process.getBuiltinModule('node:worker_threads').isMainThread) {
  process.on('exit', () => {
    const { user, system } = process.cpuUsage()
    const usage = { megabytes: peakKilobytes() * 1024e-6, cpuSeconds: (user + system) * 1e-6 }
    writeFileSync(process.env.BASIN_BENCH_USAGE, JSON.stringify(usage))
  })
}
