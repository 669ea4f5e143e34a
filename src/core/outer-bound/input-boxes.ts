/**
 * What a controller could do from a cell.
 *
 * An option is a box of inputs; together a cell's options cover every input that is not surely
 * fatal. An option has one need for each way that the error can push: a box that holds the
 * successors. Whatever is in doubt counts for the controller.
 */
import { pointEvaluator } from '../formula/evaluate.ts'
import { leafFinder, type BoxTree } from '../geometry/box-tree.ts'
import { readBox, type Cells } from '../growth/cells.ts'
import type { Reach } from '../growth/reach.ts'
import { intervalKernel } from '../kernels/intervals.ts'
import type { CompiledLevelSet } from '../lyapunov/compile.ts'
import type { Plant } from '../plant/plant.ts'
import { levelTest } from '../proof/table/enclosure.ts'
import type { ReachabilityGame } from './game.ts'
import { Guesses } from './guesses.ts'
import { CEILING } from './tuning.ts'

/**
 * Kinds of leaf. The first three are undecided: perhaps touching the level set; clear of it; and clear,
 * with inputs that are dear to cover. Then given up to the controller for good, and lost to every controller.
 */
export const [NEAR, FAR, DEAR, KEPT, LOST] = [0, 1, 2, 3, 4]

/** The level set is the target. The rest only says where to look and when to stop. */
export interface Proved extends CompiledLevelSet {
  /** A leaf above 0 is thought to be recovered. */
  known: BoxTree | null
  volume: number
}

export interface CellReader {
  /** The count of cells that were begun with a guess. */
  guessed(): number
  /** Finds a cell's kind and enters its options in the game. False if it has entered only a guess so far. */
  begin(cell: number): boolean
  /** Enters the rest of that cell's options, unless it has been won meanwhile. */
  complete(cell: number): void
}

export function cellReader(
  plant: Plant,
  { tape, level, known }: Proved,
  cells: Cells,
  reach: Reach,
  game: ReachabilityGame,
): CellReader {
  const n = plant.states.length
  const { fromLow, fromHigh } = reach
  const sideOf = levelTest(tape, level, { evaluator: intervalKernel })
  const L = pointEvaluator(tape)
  const leafOf = known ? leafFinder(known) : (): number => 0
  const point = new Float64Array(n)
  const { kind } = cells
  let guesses: Guesses | undefined
  let cell = 0

  /** A guess from the centre and corners. Keeping a cell can only raise the ceiling. */
  function looksProved(): boolean {
    if (cells.depth[cell] < 4 * n) return false
    for (let corner = 1 << n; corner >= 0; corner--) {
      for (let i = 0; i < n; i++) {
        const share = corner === 1 << n ? 0.5 : corner & (1 << i) ? 0.999 : 0.001
        point[i] = fromLow[i] + share * (fromHigh[i] - fromLow[i])
      }
      if (leafOf(point) <= 0 && !(L(point)[0] <= level)) return false
    }
    return true
  }

  function enterOption(defined: boolean): boolean {
    if (defined) game.offer(cell, reach)
    return defined && !game.isHopeful(cell)
  }

  function coverInputs(): void {
    if (!reach.forEachOption(CEILING.inputHalvings[n], enterOption)) game.win(cell)
    kind[cell] = reach.coversPiecemeal ? DEAR : FAR
  }

  return {
    guessed: () => guesses?.cellsOffered ?? 0,
    begin(next) {
      readBox(cells, (cell = next), fromLow, fromHigh)
      if (looksProved()) kind[cell] = KEPT
      if (kind[cell] === NEAR && sideOf(fromLow, fromHigh) === 'outside') kind[cell] = FAR
      const guessed = kind[cell] === DEAR && cell >= CEILING.fewestGuessedCells
      if (kind[cell] === NEAR || kind[cell] === KEPT) game.win(cell)
      else if (!guessed) coverInputs()
      else (guesses ??= new Guesses(plant, cells, reach.scenarios, game)).offerInherited(cell)
      game.propagate()
      return !guessed
    },
    complete(next) {
      if (game.isHopeful((cell = next))) return
      guesses?.tryOthers(cell)
      readBox(cells, cell, fromLow, fromHigh)
      if (!game.isHopeful(cell)) coverInputs()
      game.propagate()
    },
  }
}
