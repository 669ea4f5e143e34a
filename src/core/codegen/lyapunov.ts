/** L as code, with the operations of its tape in the same order and so with the same rounding. */
import { operands, type Node, type Tape } from '../formula/graph.ts'
import { real, type Code, type Language, type Routine } from './language.ts'

/** An expression, and how tightly its outermost operator binds. */
interface Value {
  text: string
  binding: number
}

const BINDING = { negation: 0, sum: 1, product: 2, call: 3, atom: 4 }
const SIGNS = { add: '+', sub: '-', mul: '*', div: '/' }
const LONGEST_EXPRESSION = 56

export function lyapunovRoutine(language: Language, tape: Tape): Routine {
  const { assign, call, notANumber, when } = language
  const body: Code = []
  const uses = new Uint32Array(tape.nodes.length)
  for (const node of tape.nodes) for (const id of operands(node)) uses[id]++
  const named = new Map<string, Value>()
  let temporaries = 0

  /** A new variable that holds `otherwise`, but for the cases whose condition holds. */
  const variable = (otherwise: string, ...cases: [condition: string, value: string][]): Value => {
    const name = `t${++temporaries}`
    body.push(language.declare('real', name, otherwise))
    for (const [condition, value] of cases) body.push(...when(condition, [assign(name, value)]))
    return { text: name, binding: BINDING.atom }
  }
  const atom = (value: Value): Value => {
    if (value.binding === BINDING.atom) return value
    if (!named.has(value.text)) named.set(value.text, variable(value.text))
    return named.get(value.text)!
  }
  const within = ({ text, binding }: Value, least: number): string =>
    binding >= least ? text : `(${text})`
  const infix = (op: keyof typeof SIGNS, a: Value, b: Value): Value => {
    const binding = op === 'add' || op === 'sub' ? BINDING.sum : BINDING.product
    // One addition or multiplication rounds alike both ways round, which saves brackets.
    const swap = (op === 'add' || op === 'mul') && b.binding === binding && a.binding > binding
    const [left, right] = swap ? [b, a] : [a, b]
    return { text: `${within(left, binding)} ${SIGNS[op]} ${within(right, binding + 1)}`, binding }
  }
  const power = (base: Value, exponent: number): Value => {
    if (exponent === 1) return base
    const half = atom(power(base, exponent >> 1))
    const square = infix('mul', half, half)
    return exponent & 1 ? infix('mul', square, base) : square
  }
  const called = (text: string): Value => ({ text, binding: BINDING.call })

  const values: Value[] = []
  const write = (node: Node): Value => {
    const [a, b] = operands(node).map((id) => values[id])
    const [p, q] = [(): string => atom(a).text, (): string => atom(b).text]
    switch (node.op) {
      case 'const':
        return { text: real(node.value), binding: node.value < 0 ? BINDING.negation : BINDING.atom }
      case 'var':
        return { text: language.at('x', node.index), binding: BINDING.atom }
      case 'powi':
        return power(atom(a), node.exponent)
      case 'neg':
        return { text: `-${within(a, BINDING.call)}`, binding: BINDING.negation }
      case 'add':
      case 'sub':
      case 'mul':
        return infix(node.op, a, b)
      case 'div': {
        const divisor = tape.nodes[node.b]
        const safe = divisor.op === 'const' && divisor.value !== 0
        return language.divide && !safe
          ? called(language.divide(a.text, b.text))
          : infix('div', a, b)
      }
      case 'sign':
        return variable(p(), [`${p()} > 0`, '1.0'], [`${p()} < 0`, '-1.0'])
      case 'min':
      case 'max': {
        const [first, second] = node.op === 'min' ? ['<=', '>'] : ['>=', '<']
        if (p() === q()) return atom(a)
        return variable(
          notANumber,
          [`${p()} ${first} ${q()}`, p()],
          [`${p()} ${second} ${q()}`, q()],
        )
      }
      case 'sqrt':
        return variable(notANumber, [`${p()} >= 0`, call('sqrt', p())])
      case 'log':
        return variable(
          notANumber,
          [`${p()} > 0`, call('log', p())],
          [`${p()} == 0`, `-${language.infinity}`],
        )
      case 'asin':
      case 'acos':
        return variable(notANumber, [`${call('abs', p())} <= 1`, call(node.op, p())])
      case 'pow': {
        const defined = `${p()} > 0 ${language.or} (${p()} == 0 ${language.and} ${q()} > 0)`
        return variable(notANumber, [defined, call('pow', p(), q())])
      }
      case 'atan2':
        return called(call('atan2', a.text, b.text))
      default:
        return called(call(node.op, a.text))
    }
  }
  tape.nodes.forEach((node, id) => {
    const value = write(node)
    const shared = uses[id] > 1 && node.op !== 'const'
    const long = value.text.length > LONGEST_EXPRESSION && id !== tape.outputs[0]
    values[id] = shared || long ? atom(value) : value
  })
  body.push(language.declare('real', 'result', values[tape.outputs[0]].text))
  return {
    name: 'basin_lyapunov',
    comment: 'The Lyapunov function L(x); NaN where it is undefined.',
    takes: 'x',
    tables: [],
    body,
    gives: 'real',
  }
}
