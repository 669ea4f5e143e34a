/** Seeded random numbers. A stream depends only on its keys, never on a thread or on timing. */

function mix(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x21f0aaad)
  value = Math.imul(value ^ (value >>> 15), 0x735a2d97)
  return value ^ (value >>> 15)
}

/** The sfc32 generator. `new Random(seed, purpose, index)` gives unrelated streams for each key. */
export class Random {
  private a = 0x243f6a88
  private b = 0x13198a2e
  private c = 0x299f31d0
  private counter = 1

  constructor(...keys: number[]) {
    for (const key of keys) {
      this.a = mix(this.a ^ key)
      this.b = mix(this.b + this.a + Math.floor(key / 2 ** 32))
      this.c = mix(this.c + this.b)
    }
    for (let i = 0; i < 8; i++) this.uniform()
  }

  /** Uniform on [0, 1). */
  uniform(): number {
    const result = (this.a + this.b + this.counter) | 0
    this.counter = (this.counter + 1) | 0
    this.a = this.b ^ (this.b >>> 9)
    this.b = (this.c + (this.c << 3)) | 0
    this.c = (((this.c << 21) | (this.c >>> 11)) + result) | 0
    return (result >>> 0) / 2 ** 32
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.uniform()
  }

  /** A whole number from 0 to `count` − 1. */
  index(count: number): number {
    return Math.floor(count * this.uniform())
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform())
  }
}
