import { Graph, type NodeId, type Tape } from '../formula/graph.ts'
import type { Plant } from '../plant/plant.ts'
import { monomials } from './family.ts'

/** L with its coefficients left open: the variables are the states, then the coefficients. */
export interface Form {
  tape: Tape
  /** True when L is known to be a quadratic form. */
  quadratic: boolean
}

/** Polynomials with no term below degree 2, by Horner's rule, in the order of `SquaresFamily.terms`. */
export function polynomialForm({ states }: Plant, degree: number): Form {
  const graph = new Graph()
  const n = states.length
  const d = states.map(({ equilibrium }, i) =>
    graph.binary('sub', graph.variable(i), graph.constant(equilibrium)),
  )
  const terms = monomials(n, 2, degree).map((powers, k) => ({ powers, id: graph.variable(n + k) }))
  const horner = (some: typeof terms, axis: number, power: number): NodeId => {
    if (axis === n) return some[0].id
    const here = some.filter(({ powers }) => powers[axis] === power)
    const higher = some.filter(({ powers }) => powers[axis] > power)
    return graph.sum([
      ...(here.length > 0 ? [horner(here, axis + 1, 0)] : []),
      ...(higher.length > 0 ? [graph.binary('mul', d[axis], horner(higher, axis, power + 1))] : []),
    ])
  }
  const tape = graph.tape(n + terms.length, [horner(terms, 0, 0)])
  return { tape, quadratic: degree === 2 }
}
