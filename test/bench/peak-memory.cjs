// Preloaded into a measured command: on exit it writes the process's peak resident memory, in MB.
if (process.getBuiltinModule('node:worker_threads').isMainThread) {
  process.on('exit', () => {
    const megabytes = (process.resourceUsage().maxRSS * 1024) / 1e6
    process.getBuiltinModule('node:fs').writeFileSync(process.env.BASIN_BENCH_PEAK, `${megabytes}`)
  })
}
