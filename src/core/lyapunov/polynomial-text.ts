/** Polynomials written as formulas. */

/** Such as `x^2*y`, from the factors and the power of each. */
export function productFormula(factors: readonly string[], powers: readonly number[]): string {
  return powers
    .flatMap((power, i) => (power > 1 ? `${factors[i]}^${power}` : power ? factors[i] : []))
    .join('*')
}

/** Each term is a coefficient and what it multiplies. */
export function sumFormula(terms: [number, string][]): string {
  return terms
    .filter(([coefficient]) => coefficient !== 0)
    .map(
      ([c, factor]) =>
        `${c < 0 ? '-' : '+'} ${Math.abs(c) === 1 ? '' : `${Math.abs(c)}*`}${factor}`,
    )
    .join(' ')
    .replace(/^\+ /, '')
}
