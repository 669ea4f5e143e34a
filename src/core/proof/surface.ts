/** How high a level can be before its set touches the surface of the state box. */
import { lyapunovTape } from '../lyapunov/compile.ts'
import type { Plant } from '../plant/plant.ts'
import { facesOf, stateBox } from './boxes.ts'
import { Landscape, type Least } from './landscape.ts'

const TOLERANCE = 1e-6
const BOXES = 100_000

/**
 * A proved lower bound on L over the surface, and the lowest state found there. The bound is within
 * a millionth of the least L unless the budget ends first. Given `enough`, it stops at that level
 * and does not settle for less while it may hold.
 */
export function surfaceLevel(plant: Plant, formula: string, enough?: number): Least {
  const faces = facesOf(stateBox(plant.states), plant.states.length)
  return new Landscape(plant, lyapunovTape(plant, formula)).least(
    faces,
    enough === undefined
      ? { tolerance: TOLERANCE, boxes: BOXES }
      : { enough, decide: true, boxes: 4 * BOXES },
  )
}
