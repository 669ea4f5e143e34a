/**
 * The operators of a tape and their values at a point. Every other evaluator keeps a table with
 * these same keys, so the type checker names each one that a new operator is missing from.
 */

export const UNARY = {
  neg: (a: number): number => -a,
  abs: Math.abs,
  sign: Math.sign,
  sqrt: Math.sqrt,
  cbrt: Math.cbrt,
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
}

export const BINARY = {
  add: (a: number, b: number): number => a + b,
  sub: (a: number, b: number): number => a - b,
  mul: (a: number, b: number): number => a * b,
  div: (a: number, b: number): number => a / b,
  /** Defined for a > 0, and for a = 0 with b > 0. Constant whole powers are `powi` nodes instead. */
  pow: (a: number, b: number): number => (a > 0 || (a === 0 && b > 0) ? a ** b : NaN),
  min: (a: number, b: number): number => Math.min(a, b),
  max: (a: number, b: number): number => Math.max(a, b),
  /** The angle of the point (b, a). */
  atan2: Math.atan2,
}

export type UnaryOp = keyof typeof UNARY
export type BinaryOp = keyof typeof BINARY

/** a^exponent by repeated squaring, for a whole exponent of 1 or more. */
export function wholePower(a: number, exponent: number): number {
  if (exponent === 1) return a
  const half = wholePower(a, exponent >> 1)
  return exponent & 1 ? half * half * a : half * half
}
