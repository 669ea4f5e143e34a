/**
 * Shows that the formulas are periodic in each state that wraps, which proofs then rely on. It follows
 * what one turn of the angle does to every node, in exact arithmetic with π as a symbol. That is a
 * proof, but not a complete test: a formula that is periodic in some other way is refused.
 */
import { constantOf, gap, isShort } from '../formula/exponent.ts'
import { operands, type Fraction, type Graph, type NodeId } from '../formula/graph.ts'
import type { PlantNames } from './names.ts'
import { periodOf, type Variable } from './plant.ts'

/** A fraction times whole powers of symbols. A symbol is π, or a node that a turn does not change. */
interface Term {
  fraction: Fraction
  powers: Map<NodeId | 'π', number>
}

/** One turn adds a term to a node, or changes its sign, or does something else (null). */
type Change = Term | 'negated' | null

const whole = (n: bigint): Term => ({ fraction: [n, 1n], powers: new Map() })
const ZERO = whole(0n)
const PI: Term = { fraction: [1n, 1n], powers: new Map([['π', 1]]) }

const isTerm = (change: Change): change is Term => change !== null && change !== 'negated'
const isZero = (change: Change): boolean => isTerm(change) && change.fraction[0] === 0n
const short = (term: Term): Term | null =>
  term.powers.size <= 16 && isShort(term.fraction) ? term : null

/** a·b, or a/b with the `sign` −1. */
function product(a: Term, b: Term, sign: 1 | -1 = 1): Term | null {
  const [r, s] = sign > 0 ? b.fraction : b.fraction.toReversed()
  if (s === 0n) return null
  const powers = new Map(a.powers)
  for (const [symbol, power] of b.powers) {
    const total = (powers.get(symbol) ?? 0) + sign * power
    if (!Number.isSafeInteger(total)) return null
    if (total === 0) powers.delete(symbol)
    else powers.set(symbol, total)
  }
  return short({ fraction: [a.fraction[0] * r, a.fraction[1] * s], powers })
}

const negative = ({ fraction: [p, q], powers }: Term): Term => ({ fraction: [-p, q], powers })

function sum(a: Term, b: Term): Term | null {
  if (isZero(a) || isZero(b)) return isZero(a) ? b : a
  if (product(a, b, -1)?.powers.size !== 0) return null
  const top = gap(a.fraction, negative(b).fraction)
  return short({ fraction: [top, a.fraction[1] * b.fraction[1]], powers: a.powers })
}

/** How many times `unit` goes into the change, if that is a whole number. */
function multiple(change: Change, unit: Term): bigint | null {
  if (isZero(change)) return 0n
  const ratio = isTerm(change) ? product(change, unit, -1) : null
  if (!ratio || ratio.powers.size > 0) return null
  const [p, q] = ratio.fraction
  return p % q === 0n ? p / q : null
}

/** The exact value of every node. One that is no simple product is a symbol of its own. */
function valuesOf(graph: Graph): Term[] {
  const values: Term[] = []
  const simple = (id: NodeId): Term | null => {
    const node = graph.nodes[id]
    const fraction = constantOf(graph, id)?.fraction
    if (fraction) return { fraction, powers: new Map() }
    if (node.op === 'const' && Math.abs(node.value) === Math.PI)
      return node.value > 0 ? PI : negative(PI)
    const [a, b] = operands(node).map((operand) => values[operand])
    if (node.op === 'neg') return negative(a)
    if (node.op === 'mul' || node.op === 'div') return product(a, b, node.op === 'mul' ? 1 : -1)
    if (node.op === 'add' || node.op === 'sub') return sum(a, node.op === 'add' ? b : negative(b))
    return null
  }
  for (const id of graph.nodes.keys())
    values.push(simple(id) ?? { fraction: [1n, 1n], powers: new Map([[id, 1]]) })
  return values
}

const ODD = ['neg', 'sign', 'cbrt', 'sin', 'tan', 'asin', 'atan', 'sinh', 'tanh', 'asinh', 'atanh']
const EVEN = ['abs', 'cos', 'cosh']

/** What adding `period` to one variable does to every node. */
function changesOf(graph: Graph, values: Term[], variable: number, period: Term): Change[] {
  const changes: Change[] = []
  const change = (id: NodeId): Change => {
    const node = graph.nodes[id]
    if (node.op === 'var') return node.index === variable ? period : ZERO
    const ids = operands(node)
    const given = ids.map((operand) => changes[operand])
    if (given.every(isZero)) return ZERO
    if (given.includes(null)) return null
    const [a, b, c] = given
    if (node.op === 'if') {
      const alike = isTerm(b) && isTerm(c) ? isZero(sum(b, negative(c))) : b === c
      return isZero(a) && alike ? b : null
    }
    if (node.op === 'add' || node.op === 'sub') {
      if (isTerm(a) && isTerm(b)) return sum(a, node.op === 'add' ? b : negative(b))
      return a === b ? 'negated' : null
    }
    if (node.op === 'mul' || node.op === 'div') {
      if (given.every((one) => one === 'negated' || isZero(one))) return a === b ? ZERO : 'negated'
      if (isTerm(a) && isZero(b)) return product(a, values[ids[1]], node.op === 'mul' ? 1 : -1)
      return node.op === 'mul' && isZero(a) && isTerm(b) ? product(b, values[ids[0]]) : null
    }
    if (!isTerm(a)) {
      if (node.op === 'powi') return node.exponent % 2 ? 'negated' : ZERO
      return EVEN.includes(node.op) ? ZERO : ODD.includes(node.op) ? 'negated' : null
    }
    if (node.op === 'neg') return negative(a)
    const halfTurns = ['sin', 'cos', 'tan'].includes(node.op) ? multiple(a, PI) : null
    if (halfTurns === null) return null
    return node.op === 'tan' || halfTurns % 2n === 0n ? ZERO : 'negated'
  }
  for (const id of graph.nodes.keys()) changes.push(change(id))
  return changes
}

/** The node of high − low as typed, after checking that `periodOf` encloses it. */
function typedPeriod(names: PlantNames, state: Variable): NodeId {
  const path = ['states', state.name]
  const [low, high] = names.file.states[state.name].map((end) => names.constant(end, path).node)
  const period = names.graph.binary('sub', high, low)
  const { range } = constantOf(names.graph, period)!
  const [shortest, longest] = periodOf(state)
  if (!(range[0] >= shortest && range[1] <= longest)) {
    const message = 'The limits of a state that wraps must be known to nearly the last digit.'
    names.complain({ path, message, fix: 'Write them plainly, as in ["-pi", "pi"].' })
  }
  return period
}

/**
 * Complains of each formula that is not shown to be periodic. `formulas` holds the nodes of each table.
 * Under `[next]`, a state that wraps may also move by whole turns of its own.
 */
export function checkPeriodic(
  names: PlantNames,
  states: Variable[],
  formulas: Record<string, NodeId[]>,
): void {
  if (!states.some(({ wraps }) => wraps)) return
  const { graph, file } = names
  const nodes = states.map((state) => (state.wraps ? typedPeriod(names, state) : null))
  const values = valuesOf(graph)
  const periods = nodes.map((node) => (node === null ? null : values[node]))
  const keysOf = (table: string): string[] =>
    Object.keys(
      (table === 'controller' ? file.inputs : table === 'avoid' ? file.avoid : file.states)!,
    )
  periods.forEach((period, i) => {
    if (!period) return
    const changes = changesOf(graph, values, i, period)
    for (const [table, outputs] of Object.entries(formulas)) {
      outputs.forEach((output, k) => {
        const own = table === 'next' && periods[k]
        if (own ? multiple(changes[output], own) !== null : isZero(changes[output])) return
        const path = [table, keysOf(table)[k]]
        names.complain({ path, ...notPeriodic(states[i], period, table) })
      })
    }
  })
}

function notPeriodic({ name, low, high }: Variable, period: Term, table: string) {
  const message = `${name} wraps, but this formula is not shown to repeat when ${name} grows by the width of its range.`
  const nearlyTurn = Math.abs((high - low) / (2 * Math.PI) - 1) < 0.02 && !period.powers.has('π')
  if (nearlyTurn) return { message, fix: 'Write that range with pi, as in ["-pi", "pi"].' }
  const plain = `For the angle itself, from −π to π, write atan2(sin(${name}), cos(${name})).`
  const fix = `Use ${name} only inside sin, cos or tan, over whole periods, or take it out of wrap.`
  return { message, fix: table === 'controller' ? `${fix} ${plain}` : fix }
}
