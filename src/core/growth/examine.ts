/**
 * The work of growth that runs on every thread: given the cells as they stand, which more can join?
 *
 * A command is first tried by the `forecast`, which is cheap and rules out most. Only an `arrival`
 * lets a cell join. A command that fails names a leaf in its way, and is not tried again until some
 * of that leaf is in the domain.
 */
import { pointEvaluator, type PointEvaluator } from '../formula/evaluate.ts'
import type { Job } from '../parallel.ts'
import { wrapped } from '../plant/plant.ts'
import { Arrival } from './arrival.ts'
import { POSSIBLE, readBox } from './cells.ts'
import { Forecast } from './forecast.ts'
import { InputCandidates } from './input-candidates.ts'
import { LeafWalk } from './leaf-walk.ts'
import { pushes } from './pushes.ts'
import { Reach } from './reach.ts'
import { BORDER, COMMAND, FRESH, INNER, JOINED, KIND, OUTER, PROMISING, STEPS } from './state.ts'
import {
  BLOCKING,
  CLEAR,
  HOPELESS,
  LINGERS,
  recordLength,
  type GrowthState,
  type Task,
} from './state.ts'
import { GROWTH } from './tuning.ts'

class Examiner {
  private readonly state: GrowthState
  private readonly candidates: InputCandidates
  private readonly forecast: Forecast
  private readonly arrival: Arrival
  private readonly walk: LeafWalk
  private readonly reach: Reach
  private readonly wraps: boolean
  private readonly lyapunov: PointEvaluator
  /** A cell's centre, with room for a command; a command; where the centre goes; and the box around that. */
  private readonly point: Float64Array
  private readonly command: Float64Array
  private readonly landing: Float64Array
  private readonly low: Float64Array
  private readonly high: Float64Array
  /** For each command that `aim` clears: its row, the leaf it lands in, and the cells it crosses in a step. */
  private readonly rowOf: Int32Array
  private readonly leafOf: Int32Array
  private readonly pace: Float64Array
  private readonly roughness: Float64Array

  constructor(state: GrowthState) {
    const { plant, cells, commandCount } = (this.state = state)
    const scenarios = pushes(plant)
    this.candidates = new InputCandidates(plant, state.law, state.plan)
    this.forecast = new Forecast(plant, cells, scenarios)
    this.arrival = new Arrival(state)
    this.reach = new Reach(plant, cells, scenarios)
    this.wraps = plant.states.some(({ wraps }) => wraps)
    this.lyapunov = pointEvaluator(state.lyapunov)
    this.point = new Float64Array(plant.states.length + plant.inputs.length)
    this.command = new Float64Array(plant.inputs.length)
    this.landing = new Float64Array(plant.states.length)
    this.low = this.landing.slice()
    this.high = this.landing.slice()
    this.walk = new LeafWalk(plant, cells, this.low, this.high)
    this.rowOf = new Int32Array(commandCount)
    this.leafOf = new Int32Array(commandCount)
    this.pace = new Float64Array(commandCount)
    this.roughness = new Float64Array(commandCount)
  }

  /** Gives a record for each cell; when scouting, a mask of the commands that its halves may use, then one more. */
  run({ cells, masks, aim }: Task): Float64Array {
    const { forecast, state } = this
    const length = aim === 'join' ? recordLength(state) : 1 + this.command.length
    const records = new Float64Array(cells.length * length)
    if (aim === 'search') {
      for (let i = 0; i < cells.length; i++) this.search(cells[i], records, i * length)
      return records
    }
    for (let first = 0, end = 0; first < cells.length; first = end) {
      for (; end < cells.length && forecast.rows + state.commandCount <= GROWTH.forecastRows; end++)
        this.offer(cells[end], masks[end])
      forecast.run()
      for (let i = first, row = 0; i < end; i++) {
        row =
          aim === 'scout'
            ? this.scout(cells[i], masks[i], row, records, i * length)
            : this.examine(cells[i], masks[i], row, records, i * length)
      }
    }
    return records
  }

  /** Adds a row to the forecast for each command in `mask`. */
  private offer(cell: number, mask: number): void {
    const { candidates, point, low, high } = this
    const { cells, commands, commandCount } = this.state
    const m = this.command.length
    if (m > 0) {
      readBox(cells, cell, low, high)
      for (let i = 0; i < low.length; i++) point[i] = (low[i] + high[i]) / 2
      candidates.prepare(point, mask, commands, cell * m)
    }
    for (let k = 0; k < commandCount; k++) {
      if (mask & (1 << k)) this.forecast.add(cell, candidates.commands, k * m)
    }
  }

  /**
   * An interval search over all inputs, which finds narrow passages. Halving pays if some part of the
   * cell may be able to join now; the command is the middle one of the inputs that may do it.
   */
  private search(cell: number, records: Float64Array, at: number): void {
    const { reach } = this
    const n = this.landing.length
    const m = this.command.length
    const found: number[] = []
    readBox(this.state.cells, cell, reach.fromLow, reach.fromHigh)
    reach.forEachOption(n === 1 ? GROWTH.scoutHalvings.oneState : GROWTH.scoutHalvings.more, () => {
      records[at] = 2 ** this.state.commandCount - 1
      for (let j = n; j < n + m; j++) found.push((reach.fromLow[j] + reach.fromHigh[j]) / 2)
      return true
    })
    const middle = m * Math.floor(found.length / m / 2)
    for (let j = 0; j < m; j++) records[at + 1 + j] = found[middle + j]
  }

  /**
   * As `search`, but by the forecast of the commands on offer. The cell keeps its scout's command.
   * Gives the next row.
   */
  private scout(
    cell: number,
    mask: number,
    row: number,
    records: Float64Array,
    at: number,
  ): number {
    const { forecast, walk, low, high } = this
    const { commands, commandCount } = this.state
    const m = this.command.length
    let useful = 0
    let known = true
    for (let k = 0; k < commandCount; k++) {
      if ((mask & (1 << k)) === 0) continue
      let touches = true
      for (let scenario = 0; touches && scenario < forecast.scenarios; scenario++) {
        touches = known &&=
          forecast.isAllowed(row, scenario) && forecast.surround(row, scenario, false, low, high)
        if (known) walk.startReduced(POSSIBLE)
        touches &&= walk.next() >= 0
      }
      row++
      if (touches) useful |= 1 << k
    }
    for (let j = 0; j < m; j++) records[at + 1 + j] = commands[cell * m + j]
    // Where the centre has no value, only the intervals can tell what the rest of the cell does.
    if (known) records[at] = useful
    else this.search(cell, records, at)
    return row
  }

  /** Tries the commands in `mask`, the gentlest first, and writes the cell's record. Gives the next row. */
  private examine(
    cell: number,
    mask: number,
    row: number,
    records: Float64Array,
    at: number,
  ): number {
    const { arrival, forecast, roughness, rowOf } = this
    const { fromLow, fromHigh } = arrival.step
    const { cells, commandCount } = this.state
    const n = this.landing.length
    const m = this.command.length
    const blockers = at + COMMAND + m
    readBox(cells, cell, fromLow, fromHigh)
    let kind = cells.kind[cell]
    if (kind === FRESH) {
      const side = arrival.sideOf(fromLow, fromHigh)
      kind = side === 'inside' ? INNER : side === 'outside' ? OUTER : BORDER
    }
    records[at + KIND] = kind
    let hopeful = 0
    for (let k = 0; k < commandCount; k++) {
      if ((mask & (1 << k)) === 0) continue
      rowOf[k] = row++
      if (kind === INNER || (records[blockers + k] = this.aim(k)) !== CLEAR) continue
      hopeful |= 1 << k
    }
    records[at + PROMISING] = hopeful
    if (hopeful & (hopeful - 1)) this.rate(hopeful)
    while (hopeful !== 0) {
      let k = 31 - Math.clz32(hopeful)
      for (let other = 0; other < commandCount; other++) {
        if (hopeful & (1 << other) && roughness[other] < roughness[k]) k = other
      }
      hopeful ^= 1 << k
      if ((records[blockers + k] = this.obstacle(cell, rowOf[k])) !== CLEAR) continue
      for (let j = 0; j < m; j++)
        records[at + COMMAND + j] = fromLow[n + j] = fromHigh[n + j] = forecast.command(rowOf[k], j)
      if ((records[blockers + k] = arrival.prove(cell, kind, this.pace[k])) !== CLEAR) continue
      records[at + STEPS] = arrival.steps
      records[at + LINGERS] = Number(this.pace[k] < 1)
      break
    }
    return row
  }

  /** An open leaf that the cell's centre lands in under some scenario, else `CLEAR` or `HOPELESS`. */
  private aim(k: number): number {
    const { landing, forecast } = this
    const { cells, level, plant } = this.state
    let slowest = Infinity
    for (let scenario = 0; scenario < forecast.scenarios; scenario++) {
      const pace = forecast.pace(this.rowOf[k], scenario)
      if (!(pace * GROWTH.longestStay > 1 && pace < Infinity)) return HOPELESS
      if (pace < slowest) slowest = pace
      forecast.read(this.rowOf[k], scenario, 'landing', landing)
      if (this.wraps) plant.states.forEach((state, i) => (landing[i] = wrapped(state, landing[i])))
      const leaf = (this.leafOf[k] = this.walk.leafAt(landing))
      const kind = cells.kind[leaf]
      if (kind === OUTER || (kind < INNER && !(this.lyapunov(landing)[0] <= level))) return leaf
    }
    this.pace[k] = slowest
    return CLEAR
  }

  /** Another leaf, open and clear of the level set, that the forecast of the cell meets; else `CLEAR`. */
  private obstacle(cell: number, row: number): number {
    const { forecast, walk, low, high } = this
    for (let scenario = 0; scenario < forecast.scenarios; scenario++) {
      forecast.surround(row, scenario, true, low, high)
      walk.startReduced(BLOCKING)
      for (let leaf; (leaf = walk.next()) >= 0;) if (leaf !== cell) return leaf
    }
    return CLEAR
  }

  /** Works out how rough each of these commands is, beside the one that would follow it. */
  private rate(mask: number): void {
    const { candidates, command, forecast, rowOf, leafOf } = this
    const { cells, commands, commandCount } = this.state
    for (let k = 0; k < commandCount; k++) {
      if ((mask & (1 << k)) === 0) continue
      for (let j = 0; j < command.length; j++) command[j] = forecast.command(rowOf[k], j)
      forecast.read(rowOf[k], forecast.scenarios - 1, 'next', this.landing)
      this.roughness[k] =
        cells.kind[leafOf[k]] === JOINED
          ? candidates.roughness(command, commands, leafOf[k] * command.length)
          : candidates.roughness(command, candidates.law(this.landing), 0)
    }
  }
}

export const growthJob: Job<GrowthState, Task, Float64Array> = {
  name: 'growth',
  open(state) {
    const examiner = new Examiner(state)
    return (task) => examiner.run(task)
  },
}
