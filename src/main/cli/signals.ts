/** One Ctrl-C can arrive several times, since npm and the launcher each pass it on. */
const ECHO_MS = 1000
const INTERRUPTED = 130

/** Calls `stop` on the first request to end. A later request ends the process at once. */
export function onStopRequest(stop: () => void): void {
  let askedAt: number | null = null
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => {
      if (askedAt === null) {
        askedAt = performance.now()
        stop()
      } else if (performance.now() - askedAt > ECHO_MS) process.exit(INTERRUPTED)
    })
  }
}
