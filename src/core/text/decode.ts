import { InputError } from '../errors.ts'

const SNIFFED_BYTES = 512

/**
 * A text file's characters, however it was saved: UTF-8 or UTF-16, with or without a byte-order
 * mark, and otherwise Windows-1252. The mark is removed; line ends are left as they are.
 */
export function decodeText(bytes: Uint8Array): string {
  const text = decode(bytes)
  if (text.slice(0, SNIFFED_BYTES).includes('\0')) {
    throw new InputError('This is not a text file. Save it as plain text, in UTF-8 or UTF-16.')
  }
  return text.replace(/^\ufeff+/, '')
}

function decode(bytes: Uint8Array): string {
  const wide = utf16Order(bytes)
  if (wide) return new TextDecoder(wide).decode(bytes)
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes)
  } catch {
    const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf
    return new TextDecoder('windows-1252').decode(marked ? bytes.subarray(3) : bytes)
  }
}

/** With no mark, UTF-16 shows in the zero byte that each ASCII character carries. */
function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | null {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le'
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be'
  const head = bytes.subarray(0, SNIFFED_BYTES)
  const zeros = [0, 0]
  head.forEach((byte, at) => (zeros[at % 2] += Number(byte === 0)))
  if (Math.max(...zeros) <= head.length / 4) return null
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be'
}
