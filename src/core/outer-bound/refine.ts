/** One game of the ceiling, played on ever finer cells. */
import { boxVolume, type BoxTree } from '../geometry/box-tree.ts'
import { cellAxes } from '../growth/axes.ts'
import { gapIsNegligible, workPerBox, type CeilingBudget } from '../growth/budget.ts'
import {
  cellVolume,
  createCells,
  POSSIBLE,
  reindex,
  setMark,
  split,
  toBoxTree,
} from '../growth/cells.ts'
import { Reach } from '../growth/reach.ts'
import { boundsOf, type Plant } from '../plant/plant.ts'
import type { Settings } from '../run/settings.ts'
import { ReachabilityGame } from './game.ts'
import { cellReader, KEPT, LOST, type Proved } from './input-boxes.ts'
import { CEILING } from './tuning.ts'

/**
 * A tree whose leaves of 0 are lost against an adversary who picks one of `scenarios` at each step.
 * `mustStop` is told the boxes so far.
 */
export function refineGame(
  plant: Plant,
  scenarios: number[][],
  proved: Proved,
  budget: Omit<CeilingBudget, 'seconds'>,
  settings: Settings,
  mustStop: (boxes: number) => boolean,
): BoxTree {
  const bounds = boundsOf(plant.states)
  const cells = createCells(bounds, cellAxes(plant, bounds), budget.boxes)
  const reach = new Reach(plant, cells, scenarios)
  const game = new ReachabilityGame(cells)
  const reader = cellReader(plant, proved, cells, reach, game)
  let left = boxVolume(bounds)
  let lookAt = 0

  /** `read` is the count of cells that have been begun. */
  function isOver(read: number): boolean {
    const done = reach.operations + game.leaves + read
    if (done < lookAt) return false
    lookAt = done + CEILING.operationsBetweenLooks
    return mustStop(read) || game.bytes > budget.bytes
  }

  /** Discards what it can of the cells from `first` on, and gives those undecided; null if it had to stop. */
  function discard(first: number): Int32Array | null {
    game.restart()
    lookAt = 0
    const begun: number[] = []
    for (let cell = first; cell < cells.count; cell++) {
      if (isOver(cell)) return null
      if (!reader.begin(cell)) begun.push(cell)
    }
    for (const cell of begun) {
      if (isOver(cells.count)) return null
      reader.complete(cell)
    }
    for (let cell = first; cell < cells.count; cell++) {
      if (game.isHopeful(cell)) continue
      cells.kind[cell] = LOST
      setMark(cells, cell, 0)
      left -= cellVolume(cells, cell)
    }
    return game.hopeful.values
      .subarray(0, game.hopeful.length)
      .filter((cell) => cells.kind[cell] < KEPT)
  }

  setMark(cells, 0, POSSIBLE)
  let open = discard(0)
  for (let depth = 0; open?.length && depth < cells.axes.length; depth++) {
    const first = cells.count
    const work =
      CEILING.workPerOperation * reach.operations +
      CEILING.workPerLeaf * game.leaves +
      CEILING.boxesPerGuess * workPerBox(plant) * reader.guessed()
    // The next depth may well take as much work as all before it.
    if (first + 2 * open.length > budget.boxes || 2 * work > budget.work) break
    if (gapIsNegligible(settings, left / proved.volume - 1, first)) break
    // Halves come in the order in which their cells were won, so many find a hopeful leaf at once.
    for (let k = 0; k < open.length; k++) {
      setMark(cells, open[k], POSSIBLE)
      split(cells, open[k])
    }
    reindex(cells)
    open = discard(first)
  }
  return toBoxTree(cells, (cell) =>
    cells.child[cell] !== 0 ? -1 : Number(cells.kind[cell] !== LOST),
  )
}
