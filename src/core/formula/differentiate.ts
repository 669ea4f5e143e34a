/** Symbolic derivatives at points. At a kink or a jump they give one side's, or the two sides' mean. */
import { Graph, operands, type Node, type NodeId, type Tape } from './graph.ts'

/** The tape of ∂outputᵢ/∂variableⱼ, at output `i * variables + j`. */
export function jacobianTape(tape: Tape): Tape {
  const graph = new Graph()
  const variables = Array.from({ length: tape.variables }, (_, j) => graph.variable(j))
  const values = graph.inline({ ...tape, outputs: tape.nodes.map((_, id) => id) }, variables)
  const zero = graph.constant(0)
  const gradients: NodeId[][] = []
  tape.nodes.forEach((node, id) => {
    const factors = partials(graph, node, values, values[id])
    gradients[id] = variables.map((_, j) => {
      if (node.op === 'var') return graph.constant(Number(node.index === j))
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

/** The derivative of a node, whose value is y, by each of its operands. */
function partials(graph: Graph, node: Node, values: NodeId[], y: NodeId): NodeId[] {
  const [a, b] = operands(node).map((id) => values[id])
  const number = (value: number): NodeId => graph.constant(value)
  const one = number(1)
  const add = (p: NodeId, q: NodeId): NodeId => graph.binary('add', p, q)
  const sub = (p: NodeId, q: NodeId): NodeId => graph.binary('sub', p, q)
  const mul = (p: NodeId, q: NodeId): NodeId => graph.binary('mul', p, q)
  const div = (p: NodeId, q: NodeId): NodeId => graph.binary('div', p, q)
  const neg = (p: NodeId): NodeId => graph.unary('neg', p)
  switch (node.op) {
    case 'const':
    case 'var':
      return []
    case 'powi':
      return [mul(number(node.exponent), graph.power(a, node.exponent - 1))]
    case 'neg':
      return [number(-1)]
    case 'abs':
      return [graph.unary('sign', a)]
    case 'sign':
      return [number(0)]
    case 'sqrt':
      return [div(number(0.5), y)]
    case 'cbrt':
      return [div(one, mul(number(3), mul(y, y)))]
    case 'exp':
      return [y]
    case 'log':
      return [div(one, a)]
    case 'sin':
      return [graph.unary('cos', a)]
    case 'cos':
      return [neg(graph.unary('sin', a))]
    case 'tan':
      return [add(one, mul(y, y))]
    case 'asin':
    case 'acos':
      return [div(number(node.op === 'asin' ? 1 : -1), graph.unary('sqrt', sub(one, mul(a, a))))]
    case 'atan':
      return [div(one, add(one, mul(a, a)))]
    case 'sinh':
      return [graph.unary('cosh', a)]
    case 'cosh':
      return [graph.unary('sinh', a)]
    case 'tanh':
      return [sub(one, mul(y, y))]
    case 'add':
      return [one, one]
    case 'sub':
      return [one, number(-1)]
    case 'mul':
      return [b, a]
    case 'div':
      return [div(one, b), neg(div(y, b))]
    case 'pow':
      return [mul(b, graph.binary('pow', a, sub(b, one))), mul(y, graph.unary('log', a))]
    case 'min':
    case 'max': {
      const lead = graph.unary('sign', node.op === 'max' ? sub(a, b) : sub(b, a))
      return [mul(number(0.5), add(one, lead)), mul(number(0.5), sub(one, lead))]
    }
    case 'atan2': {
      const radius = add(mul(a, a), mul(b, b))
      return [div(b, radius), neg(div(a, radius))]
    }
  }
}
