/** A plant as the user writes it, and as the rest of the core reads it. */
import { prune, type Tape } from '../formula/graph.ts'

/** A number, or a formula as text. */
export type Scalar = number | string

/** The tables of a plant file. The order of the keys in `states` and `inputs` is their order. */
export interface PlantFile {
  name?: string
  note?: string
  parameters?: Record<string, Scalar>
  states: Record<string, [Scalar, Scalar]>
  inputs?: Record<string, [Scalar, Scalar]>
  define?: Record<string, Scalar>
  next?: Record<string, Scalar>
  derivative?: Record<string, Scalar>
  time?: { step: Scalar; integrator?: 'euler' | 'rk4'; substeps?: Scalar }
  error?: Record<string, Scalar>
  equilibrium?: Record<string, Scalar>
  /** Present when `[error]` was fitted to logs: their names and hashes, and the rows used. */
  measurements?: { logs: string[]; sha256: string[]; rows: number }
}

/** A state or an input. Its limits are exactly these double-precision numbers. */
export interface Variable {
  name: string
  low: number
  high: number
  /** Strictly between the limits for a state; it may lie on one for an input. */
  equilibrium: number
  /** The power of two nearest to half the range: (value − equilibrium) / scale is of order one. */
  scale: number
}

/** x⁺ ∈ [f̂(x,u) − δ(x,u), f̂(x,u) + δ(x,u)], in the user's units. Plain data, fit for a thread. */
export interface Plant {
  file: PlantFile
  name: string
  states: Variable[]
  inputs: Variable[]
  /** Variables: the n states, then the m inputs. Outputs: the n of f̂, then the n of δ. */
  tape: Tape
  /** For each state, false when its δ is the constant 0. */
  uncertain: boolean[]
  /** The time step of a plant given in continuous time, else null. */
  step: number | null
  /** The largest |f̂(x*, u*) − x*| in floating point. It is at rounding level and counts as 0. */
  residual: number
  /** What the user should be told, such as that the equilibrium was refined. */
  notices: string[]
}

export function plantName(file: PlantFile): string {
  return file.name?.trim() || 'Untitled plant'
}

/** x*, or u*, or both in a row, as the variables given. */
export function equilibriumOf(variables: readonly Variable[]): number[] {
  return variables.map((variable) => variable.equilibrium)
}

export function boundsOf(variables: readonly Variable[]): [number, number][] {
  return variables.map(({ low, high }) => [low, high])
}

export const halfRange = ({ low, high }: Variable): number => (high - low) / 2

/** The states whose δ is not 0, in order. */
export const uncertainStates = ({ uncertain }: Plant): number[] =>
  uncertain.flatMap((flag, state) => (flag ? [state] : []))

/** f̂ without δ. */
export function nominalTape({ states, tape }: Pick<Plant, 'states' | 'tape'>): Tape {
  return prune({ ...tape, outputs: tape.outputs.slice(0, states.length) })
}
