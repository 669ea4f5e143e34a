/**
 * The work of growth that runs on every thread: given the cells as they stand, which more can join?
 *
 * A command is first tried on a cell's centre in floating point, which is cheap and rules out most.
 * Only `prove` lets a cell join. A command that fails names a leaf in its way, and is not tried
 * again until that leaf changes.
 */
import type { Law } from '../control/controller.ts'
import { lawEvaluator } from '../control/evaluate.ts'
import { pointEvaluator, type PointEvaluator } from '../formula/evaluate.ts'
import type { Tape } from '../formula/graph.ts'
import type { Job } from '../parallel.ts'
import type { Plant } from '../plant/plant.ts'
import { levelTest, Step } from '../proof/table-enclosure.ts'
import { MOST_STEPS } from '../proof/table-shape.ts'
import { leafAt, LeafWalk, readBox, type Cells } from './cells.ts'
import { roundCommand } from './commands.ts'
import { Reach } from './reach.ts'

/** Kinds of leaf. The first three are open: not placed yet, across L = α, and beyond it. */
export const [FRESH, BORDER, OUTER, INNER, JOINED] = [0, 1, 2, 3, 4]

/** In place of a leaf in the way: nothing that joins later can help. */
export const HOPELESS = -1
const CLEAR = -2

/**
 * The places in a cell's record: the kind of leaf that it is, without growth; the steps that it
 * needs if it joins, else 0; and 1 if some command takes its centre to the domain. After them come
 * the command that it joins with, and then the leaf in the way of each command that was tried.
 */
export const [KIND, STEPS, PROMISING, COMMAND] = [0, 1, 2, 3]

export interface Frontier {
  plant: Plant
  lyapunov: Tape
  level: number
  law: Law
  /** The commands to try. With inputs, the inner law's command and the scout's follow them. */
  fixed: number[][]
  commandCount: number
  /** A leaf is marked unless it is `OUTER`. */
  cells: Cells
  /** For a cell that has joined, its steps and its command; for an open one, the scout's command. */
  steps: Int32Array
  commands: Float64Array
}

/** Pairs of a cell and a mask of the commands to try; without masks, cells to scout. */
export type Task = { cells: Int32Array; masks: Int32Array | null }

/** A successor box over more leaves than this is too coarse to be worth following. */
const MOST_LEAVES = 2048

/** A cell may hold a state for this many steps. Beyond it, the count would say little. */
const LONGEST_STAY = 4096

/** The most halvings of the inputs in a scout's search. */
const SCOUT_HALVINGS = { oneState: 8, more: 4 }

/** How much a command's distance from u* weighs, beside its distance from the next command. */
const EFFORT_WEIGHT = 0.25

export const recordLength = ({ plant, commandCount }: Frontier): number =>
  COMMAND + plant.inputs.length + commandCount

class Examiner {
  private readonly frontier: Frontier
  private readonly step: Step
  private readonly reach: Reach
  private readonly stepWalk: LeafWalk
  private readonly sideOf: ReturnType<typeof levelTest>
  private readonly model: PointEvaluator
  private readonly lyapunov: PointEvaluator
  private readonly law: (x: Float64Array) => Float64Array
  /** The cell's centre and a command; then where that goes. */
  private readonly point: Float64Array
  private readonly landing: Float64Array
  private readonly pieceLow: Float64Array
  private readonly pieceHigh: Float64Array
  /** Every command for the cell at hand, in a row, and how rough each is. */
  private readonly commands: Float64Array
  private readonly roughness: Float64Array
  /** Set by `aim`: the joined leaf that the centre lands in, or −1 for the level set. */
  private next = -1
  /** Set by `prove`. */
  private steps = 0
  private pace = 0
  private paces = new Float64Array(32)

  constructor(frontier: Frontier) {
    const { plant, cells, fixed, commandCount } = (this.frontier = frontier)
    this.step = new Step(plant)
    this.reach = new Reach(plant, cells)
    this.stepWalk = new LeafWalk(cells, this.step.low, this.step.high)
    this.sideOf = levelTest(frontier.lyapunov, frontier.level)
    this.model = pointEvaluator(plant.tape)
    this.lyapunov = pointEvaluator(frontier.lyapunov)
    this.law = lawEvaluator(plant, frontier.law)
    this.point = new Float64Array(plant.tape.variables)
    this.landing = new Float64Array(plant.states.length)
    this.pieceLow = this.landing.slice()
    this.pieceHigh = this.landing.slice()
    this.commands = new Float64Array(commandCount * plant.inputs.length)
    this.commands.set(fixed.flat())
    this.roughness = new Float64Array(commandCount)
  }

  /**
   * Writes 1 at `at` if some part of a cell may be able to join now, so that halving it can pay;
   * and after that, the middle one of the inputs that may do it.
   */
  scout(cell: number, records: Float64Array, at: number): void {
    const { reach } = this
    const n = this.landing.length
    const m = this.point.length - n
    const found: number[] = []
    readBox(this.frontier.cells, cell, reach.fromLow, reach.fromHigh)
    reach.forEachOption(n === 1 ? SCOUT_HALVINGS.oneState : SCOUT_HALVINGS.more, () => {
      records[at] = 1
      for (let j = n; j < n + m; j++) found.push((reach.fromLow[j] + reach.fromHigh[j]) / 2)
      return true
    })
    const middle = m * Math.floor(found.length / m / 2)
    for (let j = 0; j < m; j++) records[at + 1 + j] = found[middle + j]
  }

  /** Tries the commands in `mask`, the gentlest first, and writes the cell's record at `at`. */
  examine(cell: number, mask: number, records: Float64Array, at: number): void {
    const { step, point, roughness } = this
    const { cells, plant, fixed, commandCount } = this.frontier
    const n = plant.states.length
    const m = plant.inputs.length
    const blockers = at + COMMAND + m
    readBox(cells, cell, step.fromLow, step.fromHigh)
    records[at + KIND] = cells.kind[cell]
    if (cells.kind[cell] === FRESH) {
      const side = this.sideOf(step.fromLow, step.fromHigh)
      records[at + KIND] = side === 'inside' ? INNER : side === 'outside' ? OUTER : BORDER
      if (side === 'inside') return
    }
    for (let i = 0; i < n; i++) point[i] = (step.fromLow[i] + step.fromHigh[i]) / 2
    if (m > 0) {
      const u = this.law(point)
      for (let j = 0; j < m; j++) {
        this.commands[fixed.length * m + j] = roundCommand(plant.inputs[j], u[j])
        this.commands[(fixed.length + 1) * m + j] = this.frontier.commands[cell * m + j]
      }
    }
    let hopeful = 0
    for (let k = 0; k < commandCount; k++) {
      if ((mask & (1 << k)) === 0) continue
      for (let j = 0; j < m; j++) point[n + j] = this.commands[k * m + j]
      if ((records[blockers + k] = this.aim()) !== CLEAR) continue
      hopeful |= 1 << k
      this.paces[k] = this.pace
      roughness[k] = this.roughnessOfAim()
    }
    if (hopeful !== 0) records[at + PROMISING] = 1
    while (hopeful !== 0) {
      let k = 31 - Math.clz32(hopeful)
      for (let other = 0; other < commandCount; other++) {
        if (hopeful & (1 << other) && roughness[other] < roughness[k]) k = other
      }
      hopeful ^= 1 << k
      for (let j = 0; j < m; j++) {
        records[at + COMMAND + j] = this.commands[k * m + j]
        step.fromLow[n + j] = step.fromHigh[n + j] = this.commands[k * m + j]
      }
      if ((records[blockers + k] = this.prove(cell, records[at + KIND], this.paces[k])) !== CLEAR)
        continue
      records[at + STEPS] = this.steps
      return
    }
  }

  /** An open leaf that `point` lands in under some corner of the error, else `CLEAR` or `HOPELESS`. */
  private aim(): number {
    const { point, landing } = this
    const { cells, level } = this.frontier
    const { fromLow, fromHigh } = this.step
    const { bits, corners } = this.reach
    const n = landing.length
    const next = this.model(point)
    this.pace = Infinity
    for (let corner = 0; corner < corners; corner++) {
      let pace = 0
      for (let i = 0; i < n; i++) {
        const error = bits[i] === 0 ? 0 : corner & bits[i] ? next[n + i] : -next[n + i]
        landing[i] = next[i] + error - point[i]
        pace = Math.max(pace, Math.abs(landing[i]) / (fromHigh[i] - fromLow[i]))
        if (!(next[n + i] >= 0)) return HOPELESS
      }
      if (!(pace * LONGEST_STAY > 1)) return HOPELESS
      this.pace = Math.min(this.pace, pace)
      // A centre that stays in its cell is carried on in a straight line until it is out.
      const stretch = Math.max(1, 0.51 / pace)
      for (let i = 0; i < n; i++) {
        const x = (landing[i] = point[i] + landing[i] * stretch)
        if (!(x >= cells.bounds[i][0] && x <= cells.bounds[i][1])) return HOPELESS
      }
      const leaf = leafAt(cells, landing)
      const kind = cells.kind[leaf]
      this.next = kind === JOINED ? leaf : -1
      if (kind === OUTER || (kind < INNER && !(this.lyapunov(landing)[0] <= level))) return leaf
    }
    return CLEAR
  }

  /** How far the command in `point` is from the one that follows it, and from u*. */
  private roughnessOfAim(): number {
    const { plant, commands } = this.frontier
    const { inputs } = plant
    const law = this.next < 0 && inputs.length > 0 ? this.law(this.landing) : null
    let sum = 0
    for (let j = 0; j < inputs.length; j++) {
      const u = this.point[this.landing.length + j]
      const following = law === null ? commands[this.next * inputs.length + j] : law[j]
      const distance = Math.abs(u - following) + EFFORT_WEIGHT * Math.abs(u - inputs[j].equilibrium)
      sum += distance / inputs[j].scale
    }
    return sum
  }

  /**
   * `CLEAR` when every successor of the cell, under the command in `step`, is in the level set, in
   * a leaf that has joined, or in the cell itself, which it is then proved to leave.
   */
  private prove(cell: number, ownKind: number, pace: number): number {
    const { step, stepWalk, pieceLow, pieceHigh } = this
    const { cells, steps } = this.frontier
    if (step.run() !== null) return HOPELESS
    let most = 0
    let stays = false
    stepWalk.start(false)
    for (let leaf, count = 0; (leaf = stepWalk.next()) >= 0; count++) {
      if (count > MOST_LEAVES) return HOPELESS
      const kind = leaf === cell ? ownKind : cells.kind[leaf]
      if (kind === JOINED) most = Math.max(most, steps[leaf])
      if (kind >= INNER) continue
      if (kind !== OUTER) {
        readBox(cells, leaf, pieceLow, pieceHigh)
        for (let i = 0; i < pieceLow.length; i++) {
          pieceLow[i] = Math.max(pieceLow[i], step.low[i])
          pieceHigh[i] = Math.min(pieceHigh[i], step.high[i])
        }
        if (this.sideOf(pieceLow, pieceHigh) === 'inside') continue
      }
      if (leaf !== cell) return leaf
      stays = true
    }
    const stay = stays ? step.stepsToLeave() : 1
    this.steps = most + stay
    return stay <= Math.min(LONGEST_STAY, 2 + 2 / pace) && this.steps <= MOST_STEPS
      ? CLEAR
      : HOPELESS
  }
}

/** Gives a record for each cell; when scouting, a verdict and a command. */
export const growthJob: Job<Frontier, Task, Float64Array> = {
  name: 'growth',
  open(frontier) {
    const examiner = new Examiner(frontier)
    return ({ cells, masks }) => {
      const length = masks === null ? 1 + frontier.plant.inputs.length : recordLength(frontier)
      const records = new Float64Array(cells.length * length)
      for (let i = 0; i < cells.length; i++) {
        if (masks === null) examiner.scout(cells[i], records, i * length)
        else examiner.examine(cells[i], masks[i], records, i * length)
      }
      return records
    }
  },
}
