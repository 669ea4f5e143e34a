/** A tree of boxes that is refined in place, in memory that every thread can read. */
import { splitNode, type Bounds, type BoxTree } from '../geometry/box-tree.ts'
import { GROWTH } from './tuning.ts'

/** The mark of a leaf that may hold states from which the level set is reached. */
export const POSSIBLE = 1

/** Cell 0 is the state box. The halves of a split cell are `child` and `child + 1`. */
export interface Cells {
  bounds: Bounds
  /** The axis along which a cell of each depth is halved; its length is the greatest depth. */
  axes: number[]
  count: number
  /** 0 for a leaf. */
  child: Int32Array
  parent: Int32Array
  depth: Uint8Array
  cut: Float64Array
  /** For each cell, its n lower limits and then its n upper limits. */
  limits: Float64Array
  /** What the owner knows of a leaf. The halves of a cell inherit it. */
  kind: Uint8Array
  /** A leaf's marks, one to a bit; for a split, the marks of all leaves below it. */
  marked: Uint8Array
  /** For each path of halvings, written in binary after a 1: its cell, or one that holds that. */
  index: Int32Array
}

interface ArrayType<T> {
  new (buffer: SharedArrayBuffer): T
  readonly BYTES_PER_ELEMENT: number
}

/** Zeros that threads share. The system commits their pages only as they are written. */
export function shared<T>(Type: ArrayType<T>, length: number): T {
  return new Type(new SharedArrayBuffer(length * Type.BYTES_PER_ELEMENT))
}

export function createCells(bounds: Bounds, axes: number[], capacity: number): Cells {
  const limits = shared(Float64Array, 2 * bounds.length * capacity)
  limits.set([...bounds.map(([low]) => low), ...bounds.map(([, high]) => high)])
  return {
    bounds,
    axes,
    count: 1,
    child: shared(Int32Array, capacity),
    parent: shared(Int32Array, capacity),
    depth: shared(Uint8Array, capacity),
    cut: shared(Float64Array, capacity),
    limits,
    kind: shared(Uint8Array, capacity),
    marked: shared(Uint8Array, capacity),
    index: shared(Int32Array, 2 << Math.min(axes.length, GROWTH.indexDepth)),
  }
}

export const hasRoom = (cells: Cells): boolean => cells.count + 2 <= cells.child.length

/** Halves a leaf and gives its lower half. */
export function split(cells: Cells, cell: number): number {
  const { limits } = cells
  const n = cells.bounds.length
  const axis = cells.axes[cells.depth[cell]]
  const lower = cells.count
  const from = 2 * n * cell
  const cut = (limits[from + axis] + limits[from + n + axis]) / 2
  for (let half = lower; half < lower + 2; half++) {
    for (let i = 0; i < 2 * n; i++) limits[2 * n * half + i] = limits[from + i]
    cells.parent[half] = cell
    cells.depth[half] = cells.depth[cell] + 1
    cells.kind[half] = cells.kind[cell]
    cells.marked[half] = cells.marked[cell]
  }
  limits[2 * n * lower + n + axis] = cut
  limits[2 * n * (lower + 1) + axis] = cut
  cells.cut[cell] = cut
  cells.child[cell] = lower
  cells.count += 2
  return lower
}

/** Brings the index up to date. A stale one only makes a search start higher in the tree. */
export function reindex({ index, child, count }: Cells): void {
  if (count < GROWTH.fewestIndexedCells) return
  for (let path = 1; 2 * path < index.length; path++) {
    const cell = index[path]
    const lower = child[cell]
    index[2 * path] = lower || cell
    index[2 * path + 1] = lower ? lower + 1 : cell
  }
}

export function setMark({ marked, parent, child }: Cells, cell: number, marks: number): void {
  let value = marks
  while (marked[cell] !== value) {
    marked[cell] = value
    if (cell === 0) return
    cell = parent[cell]
    value = marked[child[cell]] | marked[child[cell] + 1]
  }
}

export function readBox(cells: Cells, cell: number, low: Float64Array, high: Float64Array): void {
  const n = cells.bounds.length
  for (let i = 0; i < n; i++) {
    low[i] = cells.limits[2 * n * cell + i]
    high[i] = cells.limits[2 * n * cell + n + i]
  }
}

export function cellVolume({ bounds, limits }: Cells, cell: number): number {
  const n = bounds.length
  let volume = 1
  for (let at = 2 * n * cell; at < 2 * n * cell + n; at++) volume *= limits[at + n] - limits[at]
  return volume
}

/**
 * The cells as a `BoxTree`. `valueOf` gives a leaf's value, or −1 to descend into a split cell.
 * Two halves of equal value become one leaf where `mayMerge` agrees; it is told the value and how
 * many halvings the merged leaf would stand for.
 */
export function toBoxTree(
  cells: Cells,
  valueOf: (cell: number) => number,
  mayMerge: (cell: number, value: number, halvings: number) => boolean = () => true,
): BoxTree {
  const nodes: number[] = []
  const write = (cell: number): number => {
    const value = valueOf(cell)
    const at = nodes.push(value < 0 ? splitNode(cells.axes[cells.depth[cell]]) : value)
    if (value >= 0) return 0
    const halvings = 1 + Math.max(write(cells.child[cell]), write(cells.child[cell] + 1))
    const equal = nodes.length === at + 2 && nodes[at] === nodes[at + 1]
    if (equal && mayMerge(cell, nodes[at], halvings)) {
      nodes[at - 1] = nodes[at]
      nodes.length = at
    }
    return halvings
  }
  write(0)
  return { bounds: cells.bounds, nodes }
}
