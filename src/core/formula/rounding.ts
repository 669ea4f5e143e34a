/** A first-order estimate of the rounding error in a tape's value. It guides checks of input, not proofs. */
import { operands, type Tape } from './graph.ts'
import { evaluate } from './evaluate.ts'
import { BINARY, UNARY, wholePower } from './operators.ts'

/** For each output, how far rounding may have moved it, when the point itself is rounded too. */
export function roundingErrors(tape: Tape, point: ArrayLike<number>): number[] {
  const values = evaluate({ ...tape, outputs: tape.nodes.map((_, id) => id) }, point)
  const errors: number[] = []
  tape.nodes.forEach((node, id) => {
    errors[id] = node.op === 'const' && node.exact ? 0 : Number.EPSILON * Math.abs(values[id])
    // A jump of sign is not an error of rounding, and must not excuse a large residual.
    if (!('a' in node) || node.op === 'sign' || node.op === 'atan2') return
    const apply = (a: number, b: number): number => {
      if (node.op === 'powi') return wholePower(a, node.exponent)
      return 'b' in node ? BINARY[node.op](a, b) : UNARY[node.op](a)
    }
    operands(node).forEach((operand, k) => {
      const moved = operands(node).map((other) => values[other])
      moved[k] += errors[operand]
      errors[id] += Math.abs(apply(moved[0], moved[1]) - values[id]) || 0
    })
  })
  return tape.outputs.map((id) => errors[id])
}
