/** Symbolic derivatives at points. At a kink or a jump they give one side's, or the two sides' mean. */
import { Graph, operands, type NodeId, type Tape } from './graph.ts'
import { OPERATORS } from './operators.ts'
import { writeRules } from './rules.ts'

/** The tape of ∂outputᵢ/∂variableⱼ, at output `i * variables + j`. */
export function jacobianTape(tape: Tape): Tape {
  const graph = new Graph()
  // A branch needs its condition in place of slopes.
  const slopes = writeRules(graph, tape, (row) => (row === OPERATORS.if ? ['a'] : row.slopes))
  const zero = graph.constant(0)
  const gradients: NodeId[][] = []
  tape.nodes.forEach((node, id) => {
    const factors = slopes[id]
    gradients[id] = Array.from({ length: tape.variables }, (_, j) => {
      if (node.op === 'var') return graph.constant(Number(node.index === j))
      if (node.op === 'if') {
        // The side that is not taken may have no derivative, so it is left out rather than times 0.
        const [above, otherwise] = [gradients[node.b][j], gradients[node.c][j]]
        if (above === zero && otherwise === zero) return zero
        return graph.branch(factors[0], above, otherwise)
      }
      return graph.sum(
        operands(node).map((operand, k) =>
          gradients[operand][j] === zero || factors[k] === zero
            ? zero
            : graph.binary('mul', factors[k], gradients[operand][j]),
        ),
      )
    })
  })
  return graph.tape(
    tape.variables,
    tape.outputs.flatMap((id) => gradients[id]),
  )
}
