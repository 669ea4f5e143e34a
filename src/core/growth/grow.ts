/**
 * Growth by robust backward reachability: a box of states joins the domain when some command moves
 * it into the domain under every error. `worklist` picks the cells, `examine` encloses their
 * successors, and `tabulate` writes the table, which counts only once `proof/table` accepts it.
 *
 * Cells are halved only along the frontier, and only once nothing more can join whole, so the table
 * is as coarse as the plant allows. The order of work depends on no clock and on no thread.
 */
import type { GrowthTable, Law } from '../control/controller.ts'
import type { BoxTree } from '../geometry/box-tree.ts'
import type { CompiledLevelSet } from '../lyapunov/compile.ts'
import { boundsOf, type Plant } from '../plant/plant.ts'
import { tableModel, tableObstacle } from '../proof/table/model.ts'
import type { Context } from '../run/context.ts'
import type { GrowthReport, Region } from '../run/result.ts'
import type { Settings } from '../run/settings.ts'
import { cellAxes } from './axes.ts'
import { growthBudget, workPerBox, type Budget } from './budget.ts'
import { createCells, hasRoom, reindex, shared } from './cells.ts'
import { commandCount, planCommands } from './commands.ts'
import { BatchDispatcher } from './dispatcher.ts'
import { Worklist } from './worklist.ts'
import type { GrowthState, Task } from './state.ts'
import { StoppingRule, type Milestone } from './stopping.ts'
import { picture, tabulate } from './tabulate.ts'
import { GROWTH, STOPPING } from './tuning.ts'

/** A proved level set {L ≤ level} and the controller on it. */
export interface Seed extends CompiledLevelSet {
  levelSet: Region
  law: Law
}

export interface Growth {
  /** Null when no box joined. */
  table: GrowthTable | null
  /** Growth's own account of its work. No figure in it is a claim. */
  tally: Omit<GrowthReport, 'worstSteps'>
}

type Halfway = (joined: BoxTree, volume: number) => void

/** Successors must be inside the level set by this share, which the checker's rounding may use up. */
const LEVEL_MARGIN = 2 ** -30

/**
 * Proposes a table of boxes to add to a proved level set. Whatever stops it, the table is meant to
 * pass `verifyTable`, which alone decides. Unless it is brief, it calls `halfway` once, with what has
 * joined: at its end, if it had no such point.
 */
export async function growDomain(
  given: Plant,
  seed: Seed,
  settings: Settings,
  context: Context,
  halfway?: Halfway,
): Promise<Growth> {
  context.report({ stage: 'growth', fraction: 0 })
  if (tableObstacle(given))
    return { table: null, tally: { boxes: 0, examined: 0, stop: 'skipped', curve: [] } }
  const plant = tableModel(given)
  const budget = growthBudget(plant, settings)
  const state: GrowthState = {
    plant,
    lyapunov: seed.tape,
    level: seed.level * (1 - LEVEL_MARGIN),
    law: seed.law,
    plan: planCommands(plant),
    commandCount: commandCount(plant),
    cells: createCells(boundsOf(plant.states), cellAxes(plant, seed.levelSet.bounds), budget.boxes),
    steps: shared(Int32Array, budget.boxes),
    commands: shared(Float64Array, budget.boxes * plant.inputs.length),
  }
  return new Grower(state, seed, budget, settings, context).run(halfway)
}

class Grower {
  private readonly began = performance.now()
  private readonly state: GrowthState
  private readonly worklist: Worklist
  private readonly seed: Seed
  private readonly budget: Budget
  private readonly context: Context
  private readonly dispatcher: BatchDispatcher
  private readonly rule: StoppingRule
  private readonly curve: GrowthReport['curve'] = []
  private interrupted: GrowthReport['stop'] | null = null
  private lastPicture = -Infinity
  /** Until it has been called. */
  private halfway?: Halfway

  constructor(
    state: GrowthState,
    seed: Seed,
    budget: Budget,
    settings: Settings,
    context: Context,
  ) {
    this.state = state
    this.worklist = new Worklist(state)
    this.seed = seed
    this.budget = budget
    this.context = context
    this.rule = new StoppingRule(state.plant, settings, this.milestone())
    const work = workPerBox(state.plant) / 2 + 4 * state.lyapunov.nodes.length
    this.dispatcher = new BatchDispatcher(context.pool, state, work)
  }

  async run(halfway?: Halfway): Promise<Growth> {
    const { state, worklist, seed } = this
    this.halfway = halfway
    this.note(seed.levelSet.volume)
    const stop = await this.refine().finally(() => this.dispatcher.close())
    this.note(this.volume())
    this.show(1)
    const table = worklist.joined > 0 ? tabulate(state) : null
    if (table && stop !== 'cancelled' && state.cells.count > STOPPING.fewestForecastBoxes)
      this.halfway?.(table.tree, this.volume())
    return {
      table,
      tally: { boxes: worklist.joined, examined: state.cells.count, stop, curve: this.curve },
    }
  }

  /** Lets the smallest cell be one halving smaller at a time. */
  private async refine(): Promise<GrowthReport['stop']> {
    const { cells } = this.state
    for (let depth = 1; depth <= cells.axes.length; depth++) {
      await this.growTo(depth)
      if (this.interrupted) return this.interrupted
      if (this.worklist.openLeaves(Infinity).length === 0) return 'optimal'
      if (!hasRoom(cells)) return this.budget.limitedBy
      if (this.rule.gainsAreNegligible(this.milestone())) break
      if (this.halfway && this.rule.isHalfway(this.budget.boxes)) {
        this.halfway(picture(this.state, Infinity), this.rule.likelyVolume())
        this.halfway = undefined
      }
    }
    return this.rule.verdict()
  }

  /** Joins what can join, halving cells until they are `depth` deep. */
  private async growTo(depth: number): Promise<void> {
    const { worklist, dispatcher } = this
    reindex(this.state.cells)
    await this.settle(depth)
    while (hasRoom(this.state.cells)) {
      const thoroughly = this.isCoarse()
      // A cell's parts after one halving of each axis all hold its centre. None can join unless that
      // reaches the domain, which makes the cell promising, so the last such depths need no scout.
      const open = worklist.openLeaves(thoroughly ? depth : depth - this.state.plant.states.length)
      const before = this.state.cells.count
      worklist.inherits =
        !thoroughly && this.state.plant.states.length <= GROWTH.mostInheritingStates
      for (let at = 0; at < open.length && !this.mustStop(); at += dispatcher.batch) {
        const cells = open.subarray(at, at + dispatcher.batch)
        const task: Task = {
          cells,
          masks: new Int32Array(cells.length).fill(-1),
          aim: thoroughly ? 'search' : 'scout',
        }
        for (const [part, records] of await dispatcher.share(task))
          worklist.splitScouted(part.cells, records)
      }
      await this.settle(depth)
      const found = this.state.cells.count - before
      if (this.interrupted || GROWTH.scoutsPerCell * found <= open.length) return
    }
  }

  private async settle(depth: number): Promise<void> {
    const { worklist, dispatcher } = this
    while (!this.mustStop()) {
      const task = worklist.take(dispatcher.batch)
      if (task === null) {
        if (worklist.splitPromising(depth)) continue
        return
      }
      for (const [part, records] of await dispatcher.share(task)) worklist.apply(part, records)
    }
  }

  /** Also keeps the curve and the picture up to date. */
  private mustStop(): boolean {
    const seconds = this.seconds()
    if (this.context.cancelled()) this.interrupted ??= 'cancelled'
    if (seconds >= this.budget.seconds) this.interrupted ??= 'time-limit'
    this.interrupted ??= this.rule.reasonToStop(this.milestone())
    if (seconds > this.curve.at(-1)!.seconds * 1.1 + 0.002) this.note(this.volume())
    if (seconds > this.lastPicture + GROWTH.secondsBetweenPictures) {
      this.lastPicture = seconds
      const spent = this.state.cells.count / this.budget.usualBoxes
      this.show(Math.min(1, Math.max(spent, seconds / this.budget.seconds)))
    }
    return this.interrupted !== null
  }

  private show(fraction: number): void {
    const { formula, level } = this.seed
    this.context.report({
      stage: 'growth',
      fraction,
      boxes: this.state.cells.count,
      uncheckedVolume: this.volume(),
      grown: picture(this.state, GROWTH.pictureDepth),
      levelSet: { formula, level },
    })
  }

  private note(volume: number): void {
    this.curve.push({ seconds: this.seconds(), boxes: this.state.cells.count, volume })
  }

  /** Whether cells are still few enough to be searched over all inputs, as those of one state always are. */
  private isCoarse(): boolean {
    const { cells, plant } = this.state
    return plant.states.length === 1 || cells.count <= GROWTH.thoroughCells
  }

  private milestone(): Milestone {
    const { joined, lingering } = this.worklist
    return { boxes: this.state.cells.count, joined, lingering, volume: this.volume() }
  }

  private seconds(): number {
    return (performance.now() - this.began) / 1000
  }

  /** A running estimate, to show progress and to decide when to stop. */
  private volume(): number {
    const { outer, border, inner } = this.worklist.volumes
    return outer + Math.max(this.seed.levelSet.volume, border + inner)
  }
}
