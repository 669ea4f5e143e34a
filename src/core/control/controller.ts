/**
 * A controller as plain data: what a run stores, a proof is about, and an export writes out.
 * Below, d = x − x* in the user's units. Every law's value is clamped to the input limits.
 */
import type { BoxTree } from '../geometry/box-tree.ts'

/** u[j] = u*[j] + Σₖ coefficients[j][k] · Πᵢ d[i]^powers[k][i]. With no input, both are empty. */
export interface PolynomialLaw {
  kind: 'polynomial'
  powers: number[][]
  coefficients: number[][]
}

/**
 * A tree over the state box. A leaf of 0 uses `smooth`; a leaf of k uses `pieces[k − 1]`, as
 * u[j] = u*[j] + piece[j][0] + Σᵢ piece[j][1 + i] · d[i].
 */
export interface PiecewiseLaw {
  kind: 'piecewise'
  smooth: PolynomialLaw
  tree: BoxTree
  pieces: number[][][]
}

/**
 * A Gaussian process's mean about a linear prior, pinned so that μ(x*) = u* exactly:
 * u[j] = u*[j] + Σᵢ gain[j][i] · d[i] + Σₖ weights[j][k] · (φₖ(d) − φₖ(0)), with
 * φₖ(d) = exp(−½ Σᵢ ((d[i] − centres[k][i]) / lengths[k][i])²).
 */
export interface GaussianLaw {
  kind: 'gaussian'
  gain: number[][]
  centres: number[][]
  lengths: number[][]
  weights: number[][]
}

/**
 * Multilinear interpolation between ascending knots in x, held constant beyond the outer ones.
 * `values[j]` holds u[j] at each knot, with the first state varying fastest.
 */
export interface InterpolatedLaw {
  kind: 'interpolated'
  knots: number[][]
  values: number[][]
}

export type Law = PolynomialLaw | PiecewiseLaw | GaussianLaw | InterpolatedLaw

/** What growth adds: a tree over the state box. A leaf of 0 is outside; a leaf of k uses entry k − 1. */
export interface GrowthTable {
  tree: BoxTree
  /** The distinct commands u. */
  inputs: number[][]
  /** For each entry, its index into `inputs`. */
  entryInput: number[]
  /** For each entry, the most steps that any plant in the set needs to reach the level set. */
  entrySteps: number[]
}

/** Inside the state box: `law` where L(x) ≤ α, else the table. Its domain is where either applies. */
export interface Controller {
  law: Law
  table: GrowthTable | null
}
