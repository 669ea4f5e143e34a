/** The check of a growth table's leaves, each from the table alone. */
import type { GrowthTable } from '../../control/controller.ts'
import type { Tape } from '../../formula/graph.ts'
import { splitAxis, upperHalves } from '../../geometry/box-tree.ts'
import type { Job } from '../../parallel.ts'
import type { Plant } from '../../plant/plant.ts'
import { levelTest, Step, type StepFault } from './enclosure.ts'
import { halvingAxes, LEAF_HALVINGS } from './shape.ts'
import { EFFORT } from '../tuning.ts'

interface Setup {
  /** As `tableModel` gives it. */
  plant: Plant
  lyapunov: Tape
  level: number
  /** Its shape has been checked. */
  table: GrowthTable
}

export interface LeafFault {
  cause: StepFault
  state: number[]
}

/** Checks the leaves whose places in `nodes` are from `first` up to, not including, `end`. */
export const tableCheckJob: Job<
  Setup,
  [first: number, end: number],
  { boxes: number; fault: LeafFault | null }
> = {
  name: 'table-check',
  open({ plant, lyapunov, level, table }) {
    const { nodes, bounds } = table.tree
    const n = bounds.length
    const upper = upperHalves(table.tree)
    const axes = halvingAxes(table)
    const sideOf = levelTest(lyapunov, level)
    const step = new Step(plant)
    const { fromLow, fromHigh } = step
    const low = Float64Array.from(bounds, (range) => range[0])
    const high = Float64Array.from(bounds, (range) => range[1])
    const pieceLow = new Float64Array(n)
    const pieceHigh = new Float64Array(n)
    fromLow.set(low)
    fromHigh.set(high)
    // The leaf under check, the steps left after leaving the box in `step`, whether those allow for
    // a stay in that box, and whether the successors at hand may use that.
    let own = 0
    let stepsLeft = 0
    let leavesInTime = false
    let mayStay = false
    let visits = 0
    let boxes = 0
    let fault: LeafFault | null = null

    /** Whether each successor that falls to node `at`, whose box is `low` to `high`, has got nearer. */
    function arrives(at: number, depth: number): boolean {
      const node = nodes[at]
      if (++visits > EFFORT.mostVisits) return false
      if (node > 0 && table.entrySteps[node - 1] <= stepsLeft) return true
      if (node >= 0) {
        let stays = mayStay && at === own
        let mayHoldBox = stays
        for (let i = 0; i < n; i++) {
          pieceLow[i] = Math.max(low[i], step.low[i])
          pieceHigh[i] = Math.min(high[i], step.high[i])
          stays &&= pieceLow[i] >= fromLow[i] && pieceHigh[i] <= fromHigh[i]
          mayHoldBox &&= low[i] <= fromLow[i] && high[i] >= fromHigh[i]
        }
        const side = stays ? 'inside' : sideOf(pieceLow, pieceHigh)
        if (side === 'inside') return true
        if ((side === 'outside' && !mayHoldBox) || depth >= axes.length) return false
      }
      const axis = node < 0 ? splitAxis(node) : axes[depth]
      const from = low[axis]
      const to = high[axis]
      const cut = (from + to) / 2
      high[axis] = cut
      let all = step.low[axis] >= cut || arrives(node < 0 ? at + 1 : at, depth + 1)
      high[axis] = to
      low[axis] = cut
      all &&= step.high[axis] < cut || arrives(node < 0 ? upper[at] : at, depth + 1)
      low[axis] = from
      return all
    }

    /** A successor that has crossed a seam is no longer moving one way, so it may not count as staying. */
    function pieceArrives(wrapped: boolean): boolean {
      mayStay = leavesInTime && !wrapped
      for (let i = 0; i < n; i++) {
        low[i] = bounds[i][0]
        high[i] = bounds[i][1]
      }
      // A loop is quicker than `arrives` for as long as the piece lies in one half.
      let at = 0
      let depth = 0
      for (; nodes[at] < 0; depth++) {
        const axis = splitAxis(nodes[at])
        const cut = (low[axis] + high[axis]) / 2
        if (step.low[axis] >= cut) {
          low[axis] = cut
          at = upper[at]
        } else if (step.high[axis] < cut) {
          high[axis] = cut
          at++
        } else break
      }
      return arrives(at, depth)
    }

    function causeOfFailure(steps: number): StepFault | null {
      boxes++
      leavesInTime = false
      stepsLeft = steps - 1
      const cause = step.run(pieceArrives)
      if (cause !== 'no-progress') return cause
      leavesInTime = true
      stepsLeft = steps - step.stepsToLeave()
      return stepsLeft >= 0 ? step.run(pieceArrives) : cause
    }

    function onHalves(axis: number, holdsOn: (isUpper: boolean) => boolean): boolean {
      const from = fromLow[axis]
      const to = fromHigh[axis]
      const cut = (fromHigh[axis] = (from + to) / 2)
      let both = holdsOn(false)
      fromHigh[axis] = to
      fromLow[axis] = cut
      both &&= holdsOn(true)
      fromLow[axis] = from
      return both
    }

    function boxHolds(steps: number, depth: number, halvings: number): boolean {
      const cause = causeOfFailure(steps)
      if (cause === null) return true
      if (halvings > 0) {
        if (onHalves(axes[depth], () => boxHolds(steps, depth + 1, halvings - 1))) return true
        // A fault of the model explains more than the lack of progress that halving then runs into.
        const isOfModel = cause !== 'no-progress' && cause !== 'leaves-box'
        if (!isOfModel || fault?.cause !== 'no-progress') return false
      }
      fault = { cause, state: bounds.map((_, i) => (fromLow[i] + fromHigh[i]) / 2) }
      return false
    }

    return ([first, end]) => {
      const holdsBelow = (at: number, after: number, depth: number): boolean => {
        const node = nodes[at]
        if (node === 0 || at >= end || after <= first) return true
        if (node < 0) {
          return onHalves(splitAxis(node), (isUpper) =>
            isUpper
              ? holdsBelow(upper[at], after, depth + 1)
              : holdsBelow(at + 1, upper[at], depth + 1),
          )
        }
        own = at
        visits = 0
        fromLow.set(table.inputs[table.entryInput[node - 1]], n)
        fromHigh.set(table.inputs[table.entryInput[node - 1]], n)
        return boxHolds(table.entrySteps[node - 1], depth, LEAF_HALVINGS)
      }
      boxes = 0
      fault = null
      holdsBelow(0, nodes.length, 0)
      return { boxes, fault }
    }
  },
}
