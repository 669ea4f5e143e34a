/** The paper's Algorithm 1, step by step in plain TypeScript: the tests' oracle and the benchmarks' baseline. */
import { Random } from '../../src/core/random.ts'

type Vector = ArrayLike<number>

export interface LiteralProblem {
  states: number
  /** The states' ranges, then the inputs'. */
  bounds: [number, number][]
  /** Writes f̂ and then δ, at a point of states and inputs. */
  model(point: Vector, result: Float64Array): void
  L(state: Vector): number
  cells: number[]
  samples: number
  successors: number
}

/** The paper's own plant, written by hand so that the baseline pays for no interpreter. */
export const literalPaper: Pick<LiteralProblem, 'states' | 'bounds' | 'model'> = {
  states: 1,
  bounds: [
    [-2, 2],
    [-2, 2],
  ],
  model(point, result) {
    const [x, u] = [point[0], point[1]]
    result[0] = -Math.sin(2 * x) - x * u - 0.2 * x - u * u + u
    result[1] = 1 - Math.exp(-0.5 * (x * x + u * u))
  },
}

export const PAPER_BEST = {
  formula: '1.5327*x^4 + 2.3121*x^3 + 1.1286*x^2',
  L: (state: Vector) => state[0] * state[0] * (1.1286 + state[0] * (2.3121 + state[0] * 1.5327)),
}

/** A flag for each cell of the NDD and of its projection, with the first axis varying fastest. */
export function literalAlgorithm(problem: LiteralProblem) {
  const { states: n, bounds, model, L, cells, samples, successors } = problem
  const random = new Random(1)
  const count = (axes: number[]) => axes.reduce((a, b) => a * b, 1)
  const ndd = new Uint8Array(count(cells)).fill(1)
  const point = new Float64Array(bounds.length)
  const result = new Float64Array(2 * n)
  const next = Array.from({ length: successors }, () => new Float64Array(n))
  for (let sample = 0; sample < samples; sample++) {
    // Step 1: a point drawn uniformly.
    let cell = 0
    for (let i = bounds.length - 1; i >= 0; i--) {
      const share = random.uniform()
      point[i] = bounds[i][0] + share * (bounds[i][1] - bounds[i][0])
      cell = cell * cells[i] + Math.floor(share * cells[i])
    }
    // Step 2: its successors, drawn uniformly from the error box.
    model(point, result)
    for (const state of next) {
      for (let i = 0; i < n; i++) state[i] = result[i] + result[n + i] * (2 * random.uniform() - 1)
    }
    // Steps 3 and 4: a cell stays while L falls at every successor of every point in it.
    const here = L(point)
    if (!next.every((state) => L(state) < here)) ndd[cell] = 0
  }
  // Step 5: the projection.
  const projection = new Uint8Array(count(cells.slice(0, n)))
  ndd.forEach((flag, cell) => (projection[cell % projection.length] |= flag))
  return { ndd, projection }
}
