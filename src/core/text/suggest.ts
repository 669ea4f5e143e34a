/** "Did you mean …?" for a mistyped name. */

/** Insertions, deletions, changes and swaps of neighbours that turn one word into the other. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)]
  for (let i = 1; i <= a.length; i++) {
    const row = (rows[i] = [i])
    for (let j = 1; j <= b.length; j++) {
      const change = rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1])
      row[j] = Math.min(change, rows[i - 1][j] + 1, row[j - 1] + 1)
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1)
      }
    }
  }
  return rows[a.length][b.length]
}

const LONGEST_WORD = 64

/** The question that offers the nearest known name, or undefined when none is near. */
export function didYouMean(word: string, known: Iterable<string>): string | undefined {
  if (word.length > LONGEST_WORD) return undefined
  let nearest: string | undefined
  let allowed = Math.min(word.length - 1, Math.ceil(word.length / 3))
  for (const name of known) {
    if (Math.abs(name.length - word.length) > allowed) continue
    const distance = editDistance(word.toLowerCase(), name.toLowerCase())
    if (distance <= allowed) [nearest, allowed] = [name, distance - 1]
  }
  return nearest && `Did you mean "${nearest}"?`
}
