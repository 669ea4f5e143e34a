/** The built-in functions and constants that a formula may name, in terms of a tape's operators. */
import type { Graph, NodeId } from './graph.ts'
import { UNARY, type BinaryOp, type UnaryOp } from './operators.ts'

interface BuiltIn {
  /** How many arguments it takes; `many` is two or more. */
  arity: number | 'many'
  build(graph: Graph, operands: NodeId[]): NodeId
}

const folded = (op: BinaryOp, arity: BuiltIn['arity']): BuiltIn => ({
  arity,
  build: (graph, operands) => operands.reduce((a, b) => graph.binary(op, a, b)),
})

const logarithm = (base: number): BuiltIn => ({
  arity: 1,
  build: (graph, [a]) =>
    graph.binary('div', graph.unary('log', a), graph.unary('log', graph.constant(base))),
})

export const FUNCTIONS: ReadonlyMap<string, BuiltIn> = new Map<string, BuiltIn>([
  ...(Object.keys(UNARY) as UnaryOp[])
    .filter((op) => op !== 'neg')
    .map((op): [string, BuiltIn] => [op, { arity: 1, build: (graph, [a]) => graph.unary(op, a) }]),
  ['atan2', folded('atan2', 2)],
  ['pow', folded('pow', 2)],
  ['min', folded('min', 'many')],
  ['max', folded('max', 'many')],
  ['log2', logarithm(2)],
  ['log10', logarithm(10)],
  [
    'clamp',
    {
      arity: 3,
      build: (graph, [a, low, high]) => graph.binary('min', graph.binary('max', a, low), high),
    },
  ],
])

const SYNONYMS = new Map([
  ['ln', 'log'],
  ['arcsin', 'asin'],
  ['arccos', 'acos'],
  ['arctan', 'atan'],
  ['arctan2', 'atan2'],
  ['fabs', 'abs'],
  ['sgn', 'sign'],
  ['clip', 'clamp'],
  ['minimum', 'min'],
  ['maximum', 'max'],
  ['power', 'pow'],
])

/** The name under which `FUNCTIONS` lists a function that goes by several. */
export const usualName = (name: string): string => SYNONYMS.get(name) ?? name

export const CONSTANTS: ReadonlyMap<string, number> = new Map([
  ['pi', Math.PI],
  ['π', Math.PI],
  ['e', Math.E],
])
