/** Puts what the stages of a study found into one result and its detail. */
import type { Controller } from '../control/controller.ts'
import type { BoxTree } from '../geometry/box-tree.ts'
import type { Plant } from '../plant/plant.ts'
import type { Finding } from './context.ts'
import type { GrowthReport, Outcome, Region, Result } from './result.ts'
import { statementOf } from './statement.ts'

interface Stages {
  finding: Finding
  controller?: Controller
  growth?: { domain: Region; report: GrowthReport } | null
  ceiling?: { volume: number; note: string; tree: BoxTree } | null
  simulation?: Result['simulation']
}

export function assembleOutcome(plant: Plant, stages: Stages, seconds: Result['seconds']): Outcome {
  const { finding, controller = null, growth, ceiling, simulation = null } = stages
  const { status, lyapunov, levelSet, neighbourhood, search, sampled, proof, advice } = finding
  const sets = {
    levelSet,
    domain: growth?.domain ?? levelSet,
    neighbourhood,
    ceiling: ceiling ? { volume: ceiling.volume, note: ceiling.note } : null,
  }
  const tableBoxes = controller?.table?.tree.nodes.reduce(
    (count, node) => count + Number(node > 0),
    0,
  )
  const result: Result = {
    status,
    statement: statementOf(plant, { status, ...sets }, finding.obstacle),
    advice,
    notices: [...plant.notices, ...finding.notices, ...simulationNotices(simulation)],
    lyapunov,
    ...sets,
    controller: controller && { kind: controller.law.kind, tableBoxes: tableBoxes ?? 0 },
    search,
    sampled,
    proof,
    growth: growth?.report ?? null,
    simulation,
    seconds,
  }
  const { candidates, sampledDetail } = finding
  return {
    result,
    detail: { controller, candidates, sampled: sampledDetail, ceiling: ceiling?.tree ?? null },
  }
}

function simulationNotices(simulation: Result['simulation']): string[] {
  if (!simulation) return []
  const { uniform, worstCase } = simulation
  const escaped = Math.max(uniform.escaped, worstCase.escaped)
  const missed = uniform.trajectories - Math.min(uniform.converged, worstCase.converged)
  const of = `of ${uniform.trajectories} simulated trajectories`
  if (escaped > 0) return [`${escaped} ${of} left the domain. Do not rely on this result.`]
  return missed > 0 ? [`${missed} ${of} had not converged when the simulation stopped.`] : []
}
