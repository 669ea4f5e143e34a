/**
 * Single commands, tried by growth's forecast. Most cells may be won, and this shows it far more cheaply
 * than covering their inputs. It can only keep a cell, so the ceiling does not trust it.
 */
import type { Cells } from '../growth/cells.ts'
import { planCommands } from '../growth/commands.ts'
import { Forecast } from '../growth/forecast.ts'
import { gridWithinLimits } from '../growth/input-candidates.ts'
import { LeafWalk } from '../growth/leaf-walk.ts'
import type { Plant } from '../plant/plant.ts'
import { withoutRemainder } from '../plant/unknowns.ts'
import type { ReachabilityGame, Successors } from './game.ts'

export class Guesses implements Successors {
  cellsOffered = 0
  readonly corners: number
  readonly walk: LeafWalk
  private readonly cells: Cells
  private readonly game: ReachabilityGame
  private readonly forecast: Forecast
  private readonly commands: Float64Array[]
  /** For each cell, the command that last won it or a cell that holds it. */
  private readonly best: Uint8Array
  private readonly low: Float64Array
  private readonly high: Float64Array
  private row = 0

  constructor(plant: Plant, cells: Cells, scenarios: number[][], game: ReachabilityGame) {
    this.corners = scenarios.length
    this.cells = cells
    this.game = game
    this.forecast = new Forecast(withoutRemainder(plant), cells, scenarios)
    this.commands = gridWithinLimits(plant, planCommands(plant)).map((u) => Float64Array.from(u))
    this.best = new Uint8Array(cells.child.length)
    this.low = new Float64Array(plant.states.length)
    this.high = this.low.slice()
    this.walk = new LeafWalk(plant, cells, this.low, this.high)
  }

  /** Enters the command that served the cell's parent. */
  offerInherited(cell: number): void {
    const { best, forecast } = this
    this.cellsOffered++
    best[cell] = best[this.cells.parent[cell]]
    forecast.add(cell, this.commands[best[cell]], 0)
    forecast.run()
    this.row = 0
    this.game.offer(cell, this)
  }

  /** Wins the cell if another command leads to hopeful leaves already. */
  tryOthers(cell: number): void {
    const { best, commands, forecast, game } = this
    for (const command of commands) forecast.add(cell, command, 0)
    forecast.run()
    for (this.row = 0; this.row < commands.length; this.row++) {
      if (this.row === best[cell] || !game.meetsHope(this)) continue
      best[cell] = this.row
      return game.win(cell)
    }
  }

  follow(corner: number): boolean {
    const { forecast, row, low, high } = this
    return forecast.isAllowed(row, corner) && forecast.surround(row, corner, true, low, high)
  }
}
