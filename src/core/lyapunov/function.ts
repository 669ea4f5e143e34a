/** A Lyapunov candidate L. Its formula defines it; everything else here only describes it. */
export interface LyapunovFunction {
  /** In the user's names and units, at full precision. */
  formula: string
  /** For a member of the family L = SᵀQᵀQS, else null. */
  family: {
    degree: number
    /** The entries of S, as formulas. */
    monomials: string[]
    /** Upper triangular. */
    Q: number[][]
  } | null
}
