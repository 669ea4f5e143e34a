import type { Random } from '../random.ts'

/** `count` points of the unit cube, axis by axis, with exactly one in each of `count` slabs of any axis. */
export function latinHypercube(axes: number, count: number, random: Random): Float64Array[] {
  return Array.from({ length: axes }, () => {
    const axis = new Float64Array(count)
    for (let k = 0; k < count; k++) {
      const swap = random.index(k + 1)
      axis[k] = axis[swap]
      axis[swap] = (k + random.uniform()) / count
    }
    return axis
  })
}
