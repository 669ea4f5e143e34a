import { expect, test } from 'vitest'
import { decodeMessage, encodeMessage } from '../../src/core/wire.ts'

test('what JSON would mangle arrives whole', () => {
  const message = {
    numbers: [NaN, Infinity, -Infinity, 0.1 + 0.2, 2 ** 53, 5e-324],
    bytes: Uint8Array.of(0, 255),
    part: Float64Array.of(1, 2, NaN).subarray(1),
    counts: Int32Array.of(-1),
    text: 'θ̇ <img>',
  }
  expect(decodeMessage(encodeMessage({ ...message, absent: undefined }))).toStrictEqual(message)
})
