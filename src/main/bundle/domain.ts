import { forEachLeaf, type Bounds, type BoxTree } from '../../core/geometry/box-tree.ts'
import { lyapunovTape } from '../../core/lyapunov/compile.ts'
import type { Plant } from '../../core/plant/plant.ts'
import { levelTest } from '../../core/proof/table-enclosure.ts'
import type { Region } from '../../core/run/result.ts'

/** Halvings spent on the boxes that lie across the level set's edge. */
const HALVINGS = 20_000

type Box = [low: Float64Array, high: Float64Array]

const volumeOf = ([low, high]: Box): number =>
  low.reduce((volume, from, i) => volume * (high[i] - from), 1)

/** The bounding box of a level set and a growth table together, and bounds on their volume. */
export function bracketDomain(
  plant: Plant,
  { formula, level }: { formula: string; level: number },
  levelSet: Region,
  tree: BoxTree,
): { least: number; most: number; bounds: Bounds } {
  const sideOf = levelTest(lyapunovTape(plant, formula), level)
  const bounds = structuredClone(levelSet.bounds)
  const across: Box[] = []
  let least = levelSet.volume
  const sort = (low: Float64Array, high: Float64Array): void => {
    const side = sideOf(low, high)
    if (side === 'outside') least += volumeOf([low, high])
    else if (side !== 'inside') across.push([low.slice(), high.slice()])
  }
  forEachLeaf(tree, (entry, low, high) => {
    if (entry === 0) return
    bounds.forEach(([from, to], i) => (bounds[i] = [Math.min(from, low[i]), Math.max(to, high[i])]))
    sort(low, high)
  })

  let next = 0
  for (; next < Math.min(across.length, HALVINGS); next++) {
    const [low, high] = across[next]
    const widths = bounds.map(([from, to], i) => (high[i] - low[i]) / (to - from))
    const axis = widths.indexOf(Math.max(...widths))
    const cut = (low[axis] + high[axis]) / 2
    sort(low, high.with(axis, cut))
    sort(low.with(axis, cut), high)
  }
  const undecided = across.slice(next).reduce((sum, box) => sum + volumeOf(box), 0)
  return { least, most: least + undecided + 2 * levelSet.volumeError, bounds }
}
