/**
 * The web host's messages, as MessagePack. Unlike JSON it keeps NaN, Infinity and typed arrays, so
 * a value reaches a browser as it would reach Electron's window.
 */
import { decode, encode, ExtensionCodec } from '@msgpack/msgpack'

/** The largest message that the web host takes, and so the largest file that a browser can send. */
export const MESSAGE_BYTES = 300_000_000

const extensionCodec = new ExtensionCodec()
const ARRAYS = [Float64Array, Float32Array, Int32Array, Uint32Array, Int16Array, Uint16Array]
ARRAYS.forEach((Kind, type) =>
  extensionCodec.register({
    type,
    encode: (value) =>
      value instanceof Kind
        ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
        : null,
    decode: (bytes) => new Kind(new Uint8Array(bytes).buffer),
  }),
)

export function encodeMessage(message: unknown): Uint8Array<ArrayBuffer> {
  return encode(message, { extensionCodec, ignoreUndefined: true }) as Uint8Array<ArrayBuffer>
}

export function decodeMessage(bytes: Uint8Array): unknown {
  return decode(bytes, { extensionCodec })
}
