/** What one round of the search may vary: L and the gain K together, as one vector about a start. */
import { gainFollower } from '../control/gain.ts'
import { dot, type Frame, product } from '../geometry/ellipsoid.ts'
import { SquaresFamily } from '../lyapunov/family.ts'
import type { LyapunovFunction } from '../lyapunov/function.ts'
import { linearise } from '../plant/linear.ts'
import { halfRange, type Plant } from '../plant/plant.ts'
import type { Trial } from './score.ts'
import { shearedFormula } from './shear.ts'

/** A function and a gain, with the ellipsoid that stands for the shape and size of their level set. */
export interface Design {
  lyapunov: LyapunovFunction
  K: number[][]
  frame: Frame
  /** How far the level set extends, in the frame's coordinates. */
  radius: number
}

export interface Space {
  start: number[]
  trial: (vector: readonly number[]) => Trial
  describe: (vector: readonly number[]) => LyapunovFunction
}

/** Only the gain varies. */
export function gainSpace(plant: Plant, from: Design): Space {
  const gain = gainCoding(plant, from)
  return {
    start: from.K.flat().map(() => 0),
    trial: (vector) => ({ coefficients: [], K: gain(vector, from.K), P: null }),
    describe: () => from.lyapunov,
  }
}

/** The gain and a sum of squares of this degree vary. */
export function familySpace(plant: Plant, degree: number, from: Design): Space {
  // The family sizes its higher terms by a box, so it is given the one around the level set.
  const around = plant.states.map((state, i) => {
    const half = Math.min(halfRange(state), from.radius * Math.hypot(...from.frame.W[i]))
    return { ...state, low: -half, high: half }
  })
  const family = new SquaresFamily(around, degree, from.frame.P)
  const gain = gainCoding(plant, from)
  const size = family.parameters
  const n = plant.states.length
  const quadraticPart = (coefficients: ArrayLike<number>): number[][] => {
    const P = from.frame.P.map((row) => row.slice())
    for (let i = 0, k = 0; i < n; i++) {
      for (let j = i; j < n; j++) P[i][j] = P[j][i] = coefficients[k++] / (i === j ? 1 : 2)
    }
    return P
  }
  const start = family.vectorOf(from.lyapunov) ?? family.start()
  const follow = gainFollower(plant, quadraticPart(family.coefficients(start)), from.K)
  return {
    start: [...start, ...from.K.flat().map(() => 0)],
    trial(vector) {
      const coefficients = Array.from(family.coefficients(vector))
      const P = quadraticPart(coefficients)
      return { coefficients, K: gain(vector.slice(size), follow(P)), P }
    },
    describe(vector) {
      const described = family.describe(vector)
      if (degree === 2) return described
      const coefficients = family.coefficients(vector)
      const terms = family.terms.map((powers, k) => ({ powers, coefficient: coefficients[k] }))
      const formula = shearedFormula(plant.states, from.frame, terms) ?? described.formula
      return { ...described, formula }
    },
  }
}

/**
 * K as a change from the start's, in units such that a step of one changes the input on the level
 * set's edge by about as much as the law already asks, and by enough to matter where it asks nothing.
 */
function gainCoding(
  plant: Plant,
  { K, frame, radius }: Design,
): (vector: readonly number[], base: number[][]) => number[][] {
  const { R, W } = frame
  const n = R.length
  const { B } = linearise(plant)
  const units = plant.inputs.map((input, j) => {
    const column = B.map((row) => row[j])
    const authority = Math.hypot(...R.map((row) => dot(row, column)))
    const saturating = halfRange(input) / radius
    const asked = Math.hypot(...product([K[j]], W)[0])
    return Math.max(asked, Math.min(0.3 * saturating, 0.3 / authority)) || 1
  })
  return (vector, base) =>
    base.map((row, j) =>
      row.map((gain, i) => {
        for (let k = 0; k <= i; k++) gain += units[j] * vector[j * n + k] * R[k][i]
        return gain
      }),
    )
}
