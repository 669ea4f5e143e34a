/** Spreads many small jobs over several tasks, so that together they never hold up the window. */
const BUDGET_MS = 8

const waiting = new Set<() => void>()
let spent = 0
let scheduled = false

function work(): void {
  for (const job of waiting) {
    if (spent > BUDGET_MS) break
    waiting.delete(job)
    const began = performance.now()
    job()
    spent += performance.now() - began
  }
  if (scheduled || (spent === 0 && waiting.size === 0)) return
  scheduled = true
  setTimeout(() => {
    scheduled = false
    spent = 0
    work()
  })
}

/** Runs the job now if this task has time left, and otherwise soon. A job waits only once. */
export function inTurn(job: () => void): void {
  waiting.add(job)
  work()
}
