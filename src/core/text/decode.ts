import { InputError } from '../errors.ts'
import { guessCodePage } from './code-page.ts'

const SNIFFED_BYTES = 512
const SAMPLED_BYTES = 65_536

/**
 * A text file's characters, however it was saved: UTF-8 or UTF-16, with or without a byte-order
 * mark, or else a Windows code page, whose guessed name is passed to `guessed`. The mark is removed;
 * line ends are left as they are.
 */
export function decodeText(bytes: Uint8Array, guessed?: (codePage: string) => void): string {
  const text = decode(bytes, guessed)
  if (text.slice(0, SNIFFED_BYTES).includes('\0')) {
    throw new InputError('This is not a text file. Save it as plain text, in UTF-8 or UTF-16.')
  }
  return text.replace(/^\ufeff+/, '')
}

function decode(bytes: Uint8Array, guessed?: (codePage: string) => void): string {
  const wide = utf16Order(bytes)
  if (wide) return new TextDecoder(wide).decode(bytes)
  const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes)
  if (!text.includes('\ufffd')) return text
  const from = Math.max(0, bytes.findIndex((byte) => byte > 0x7f) - 1)
  const sample = bytes.subarray(from, from + SAMPLED_BYTES)
  // UTF-8 with a stray byte stays UTF-8: only that byte is lost.
  const beyond = new TextDecoder('utf-8').decode(sample).match(/[^\0-\x7f]/g) ?? []
  const sound = beyond.filter((letter) => letter !== '\ufffd').length
  const codePage =
    text[0] === '\ufeff' || sound > 0.7 * beyond.length ? 'utf-8' : guessCodePage(sample)
  guessed?.(codePage)
  return new TextDecoder(codePage).decode(bytes)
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
