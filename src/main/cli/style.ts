/**
 * Text for a terminal. Styles are written as markers, and only `forTerminal` turns them into escape
 * sequences, after it has made every control character in the text harmless.
 */
const CODES = [1, 2, 31, 32, 33]
const FIRST_MARKER = 0xfdd0
const END = String.fromCharCode(FIRST_MARKER + CODES.length)
/** Unicode reserves these code points for a program's own use. */
const MARKERS = /[\ufdd0-\ufdd5]/g
/** Control characters other than the line feed, and those that reorder text. */
const HARMFUL = /(?!\n)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu

export const [bold, dim, red, green, yellow] = CODES.map(
  (_, index) =>
    (text: string): string =>
      String.fromCharCode(FIRST_MARKER + index) + text + END,
)

/** Such characters as `\u001b`, which is also how JSON writes them. */
export function escapeControls(text: string): string {
  return text.replace(HARMFUL, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`)
}

export function forTerminal(text: string, stream: NodeJS.WriteStream): string {
  const coloured = stream.isTTY && stream.hasColors()
  return escapeControls(text).replace(MARKERS, (marker) =>
    coloured ? `\x1b[${CODES[marker.charCodeAt(0) - FIRST_MARKER] ?? 0}m` : '',
  )
}

/** A user's text on one line, cut to `most` characters. */
export function oneLine(text: string, most = Infinity): string {
  const characters = [...escapeControls(text.replace(/\s+/g, ' ').replace(MARKERS, ''))]
  return characters.length > most
    ? `${characters.slice(0, most - 1).join('')}…`
    : characters.join('')
}

export const widthOf = (text: string): number =>
  [...text.replace(MARKERS, '').replace(/\p{M}/gu, '')].length

/** Breaks text at spaces into lines that fit the terminal after an indent. */
export function wrap(text: string, indent = 0): string[] {
  const width = Math.max(30, Math.min(process.stdout.columns || 100, 100) - indent)
  return text.split(/\r?\n/).flatMap((paragraph) => {
    if (widthOf(paragraph) <= width) return paragraph
    const lines: string[] = []
    for (const word of paragraph.split(' ')) {
      const last = lines.at(-1)
      if (last !== undefined && widthOf(last) + widthOf(word) < width)
        lines.push(`${lines.pop()} ${word}`)
      else lines.push(word)
    }
    return lines
  })
}

/** Columns two spaces apart. Those listed in `right` are aligned to the right. */
export function table(rows: string[][], right: number[] = []): string[] {
  const widths = rows[0].map((_, column) =>
    rows.reduce((most, row) => Math.max(most, widthOf(row[column])), 0),
  )
  return rows.map((row) =>
    row
      .map((cell, column) => {
        const gap = ' '.repeat(widths[column] - widthOf(cell))
        return right.includes(column) ? gap + cell : cell + gap
      })
      .join('  ')
      .trimEnd(),
  )
}

export function count(number: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(number)} ${number === 1 ? noun : plural}`
}

/** 12,345. `toLocaleString` would take 20 ms to load its tables. */
export const grouped = (number: number): string => String(number).replace(/\B(?=(\d{3})+$)/g, ',')

export function duration(seconds: number): string {
  if (seconds < 59.5) return `${seconds.toFixed(seconds < 1 ? 2 : seconds < 10 ? 1 : 0)} s`
  const whole = Math.round(seconds)
  return `${Math.floor(whole / 60)} min ${whole % 60} s`
}
