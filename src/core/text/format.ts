/** A number for people to read: `digits` significant digits, no trailing zeros, `1.2e-5` at the extremes. */
export function formatNumber(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits))
  const size = Math.abs(rounded)
  if (size === 0 || (size >= 1e-4 && size < 1e7) || !Number.isFinite(size)) return String(rounded)
  return rounded.toExponential().replace('e+', 'e')
}

/** As `formatNumber`, but never above the value (`down`) or never below it (`up`): for proved bounds. */
export function formatBound(value: number, direction: 'down' | 'up', digits = 4): string {
  const rounded = Number(value.toPrecision(digits))
  const sign = direction === 'up' ? 1 : -1
  if (!(sign * (value - rounded) > 0)) return formatNumber(rounded, digits)
  const unit = 10 ** (Math.floor(Math.log10(Math.abs(value))) - digits + 1)
  return formatNumber(rounded + sign * unit, digits)
}

/** "x = 0.5, u = −1" for a point whose coordinates have these names. */
export function formatPoint(
  variables: readonly { name: string }[],
  point: ArrayLike<number>,
  digits = 4,
): string {
  return variables.map(({ name }, i) => `${name} = ${formatNumber(point[i], digits)}`).join(', ')
}

/** "x in [-0.1, 0.1], …" for a box whose axes have these names, rounded outwards. */
export function formatBox(
  variables: readonly { name: string }[],
  box: readonly [number, number][],
): string {
  return box
    .map(
      ([low, high], i) =>
        `${variables[i].name} in [${formatBound(low, 'down', 6)}, ${formatBound(high, 'up', 6)}]`,
    )
    .join(', ')
}
