/** Syntax tree to expression graph: names are resolved here. */
import { InputError } from '../errors.ts'
import { didYouMean } from '../text/suggest.ts'
import { CONSTANTS, FUNCTIONS, usualName } from './functions.ts'
import type { Graph, NodeId } from './graph.ts'
import { DECIMAL_COMMA_FIX, parseFormula, type Expression } from './parse.ts'
import { mistake } from './tokens.ts'

/** The user's own names. They win over built-in constants. */
export type Scope = ReadonlyMap<string, NodeId>

/** Adds a formula to the graph. A mistake is thrown as an `InputError` placed at `path`. */
export function compileFormula(
  graph: Graph,
  text: string,
  scope: Scope,
  path: string[] = [],
): NodeId {
  try {
    return new Compiler(graph, text, scope).build(parseFormula(text))
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    throw new InputError(error.problems.map((problem) => ({ ...problem, path })))
  }
}

class Compiler {
  private readonly graph: Graph
  private readonly text: string
  private readonly scope: Scope

  constructor(graph: Graph, text: string, scope: Scope) {
    this.graph = graph
    this.text = text
    this.scope = scope
  }

  build(expression: Expression): NodeId {
    const { graph } = this
    switch (expression.kind) {
      case 'number': {
        const value = Number(expression.text)
        if (value === Infinity) throw mistake(this.text, expression, 'This number is too large.')
        return graph.constant(value, isExact(expression.text, value))
      }
      case 'name':
        return this.name(expression)
      case 'call':
        return this.call(expression)
      case 'group':
        return this.build(expression.operand)
      case 'negate':
        return graph.unary('neg', this.build(expression.operand))
      case 'power':
        return graph.binary('pow', this.build(expression.base), this.build(expression.exponent))
      case 'sum':
      case 'product': {
        const [direct, inverse] =
          expression.kind === 'sum' ? (['add', 'sub'] as const) : (['mul', 'div'] as const)
        let total = this.build(expression.parts[0].operand)
        for (const { operand, inverted } of expression.parts.slice(1)) {
          total = graph.binary(inverted ? inverse : direct, total, this.build(operand))
        }
        return total
      }
    }
  }

  /** Names that differ only in how Unicode spells them, as x₁ and x1 do, are one name. */
  private own(name: string): NodeId | undefined {
    const exact = this.scope.get(name)
    if (exact !== undefined) return exact
    const plain = name.normalize('NFKC')
    for (const [known, id] of this.scope) if (known.normalize('NFKC') === plain) return id
    return undefined
  }

  private name(expression: Expression & { kind: 'name' }): NodeId {
    const { name, qualified } = expression
    const own = qualified ? undefined : this.own(name)
    if (own !== undefined) return own
    const constant = CONSTANTS.get(qualified ? name.toLowerCase() : name)
    if (constant !== undefined) return this.graph.constant(constant, false)
    if (FUNCTIONS.has(usualName(name))) {
      const fix = `Write ${name}(x), or ${name}(x)^2 for its square.`
      throw mistake(this.text, expression, `"${name}" is a function and needs brackets.`, fix)
    }
    throw mistake(this.text, expression, `Unknown name "${name}".`, this.fixForName(name))
  }

  private fixForName(name: string): string {
    const own = [...this.scope.keys()]
    const known = [...own, ...CONSTANTS.keys()]
    const first = known.find((a) => name.startsWith(a) && known.includes(name.slice(a.length)))
    if (first) return `For a product, write ${first}*${name.slice(first.length)}.`
    const listed = own.length > 0 ? `Known here: ${own.slice(0, 20).join(', ')}. ` : ''
    return didYouMean(name, known) ?? `${listed}A constant goes under [parameters].`
  }

  private call(expression: Expression & { kind: 'call' }): NodeId {
    const { name, nameSpan, operands, tightComma } = expression
    const builtIn = FUNCTIONS.get(usualName(name))
    if (!builtIn && (this.own(name) !== undefined || CONSTANTS.has(name))) {
      const message = `This is ambiguous: "${name}" is not a function, so ${name}(…) could be an index or a product.`
      const fix = `For a product write ${name}*(…); a state goes by its own name, with no index.`
      throw mistake(this.text, expression, message, fix)
    }
    if (!builtIn) {
      const names = [...FUNCTIONS.keys()]
      const fix = didYouMean(name, names) ?? `The functions are ${names.join(', ')}.`
      throw mistake(this.text, nameSpan, `Unknown function "${name}".`, fix)
    }
    const { arity } = builtIn
    const usual = arity === 'many' ? 2 : arity
    if (tightComma && operands.length > usual) {
      const fix = `${DECIMAL_COMMA_FIX} Between two arguments, put a space after the comma.`
      throw mistake(this.text, tightComma, 'This looks like a decimal comma.', fix)
    }
    if (operands.length < usual || (operands.length > usual && arity !== 'many')) {
      const expected = usual === 1 ? '1 argument' : `${usual} arguments`
      throw mistake(this.text, expression, `${name} takes ${expected}, but has ${operands.length}.`)
    }
    return builtIn.build(
      this.graph,
      operands.map((operand) => this.build(operand)),
    )
  }
}

/** Whether a decimal numeral is exactly the double that it was read as. */
function isExact(numeral: string, value: number): boolean {
  const [mantissa, exponent = '0'] = numeral.toLowerCase().split('e')
  const [whole, fraction = ''] = mantissa.split('.')
  if (value === 0) return !/[1-9]/.test(mantissa)
  if (mantissa.length > 100) return false
  let halvings = 0n
  for (; !Number.isInteger(value); halvings++) value *= 2
  const tens = BigInt(Number(exponent) - fraction.length)
  const digits = BigInt(whole + fraction) << halvings
  return tens < 0n
    ? digits === BigInt(value) * 10n ** -tens
    : digits * 10n ** tens === BigInt(value)
}
