/** A claim about a level set, set out for branch and bound. */
import type { PiecewiseLaw, PolynomialLaw } from '../control/controller.ts'
import { forEachLeaf } from '../geometry/box-tree.ts'
import { lyapunovTape } from '../lyapunov/compile.ts'
import { boundsOf, equilibriumOf, type Plant } from '../plant/plant.ts'
import { makeBox } from './boxes.ts'
import { uncertainStates } from './closed-loop.ts'
import { ellipsoidOf } from './ellipsoid.ts'
import { proveCore } from './equilibrium/core.ts'
import type { Cell, Problem } from './explorer.ts'

export type ProvableLaw = PolynomialLaw | PiecewiseLaw

/**
 * A proof covers a level this much above the one that it delivers, so that a state which passes
 * L(x) ≤ α in floating point is covered too.
 */
export const HAIR = 1 + 1e-9

/** Includes the proof at the equilibrium, if `atEquilibrium` asks for it. */
export function poseProblem(
  plant: Plant,
  formula: string,
  law: ProvableLaw,
  atEquilibrium = true,
): Problem {
  const lyapunov = lyapunovTape(plant, formula)
  const convex = ellipsoidOf(lyapunov, equilibriumOf(plant.states)) !== null
  const problem = { plant, lyapunov, convex, smooth: law.kind === 'piecewise' ? law.smooth : law }
  return { ...problem, core: atEquilibrium ? proveCore(problem) : null }
}

/** Whether a tree is over the state box, so that its leaves cover it. */
export function spansStates(plant: Plant, { tree }: Pick<PiecewiseLaw, 'tree'>): boolean {
  return tree.bounds.flat().join() === boundsOf(plant.states).flat().join()
}

/** Closed boxes that cover the state box, each with the law that applies in it. */
export function startingCells(plant: Plant, law: ProvableLaw): Cell[] {
  const pieces = law.kind === 'piecewise' ? law.pieces : []
  const tree = law.kind === 'piecewise' ? law.tree : { bounds: boundsOf(plant.states), nodes: [0] }
  if (!spansStates(plant, { tree }))
    throw new RangeError("The law's tree is not over the state box.")
  const factors = uncertainStates(plant).length
  const cells: Cell[] = []
  forEachLeaf(tree, (leaf, low, high) => {
    if (leaf > pieces.length) throw new RangeError(`The law has no piece ${leaf}.`)
    cells.push({
      box: makeBox(low, high, factors),
      piece: leaf ? pieces[leaf - 1] : null,
      floor: -Infinity,
    })
  })
  return cells
}
