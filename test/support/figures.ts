import { spawnSync } from 'node:child_process'
import { buildFigure } from '../../src/core/figures/build.ts'
import type { Figure, Layer } from '../../src/core/figures/figure.ts'
import { figureRequestSchema } from '../../src/core/figures/request.ts'
import type { FigureRun } from '../../src/core/figures/subject.ts'
import type { Plant } from '../../src/core/plant/plant.ts'
import { plainContext } from '../../src/core/run/context.ts'
import { resolveSettings } from '../../src/core/run/settings.ts'
import { runStudy } from '../../src/core/study.ts'

export async function studied(id: number, plant: Plant, given: object): Promise<FigureRun> {
  const settings = resolveSettings(given)
  const { result, detail } = await runStudy(plant, settings, plainContext)
  return {
    id,
    name: '',
    plant: plant.file,
    settings,
    result,
    detail,
    candidates: detail.candidates,
  }
}

export function figureOf(runs: FigureRun[], kind: string, request = {}) {
  return buildFigure(runs, figureRequestSchema.parse({ sources: [{ id: 0 }], kind, ...request }))
    .figure
}

/** The first layer of a type whose name matches. */
export function layerOf<Type extends Layer['type']>(figure: Figure, type: Type, name = /(?:)/) {
  const layers = figure.panels.flatMap((panel) => panel.layers)
  const found = layers.find(
    (layer) => layer.type === type && name.test(('name' in layer && layer.name) || ''),
  )
  if (!found) throw new Error(`The figure has no ${type} named ${name}.`)
  return found as Extract<Layer, { type: Type }>
}

export const installed = (program: string) => !spawnSync(program, ['-v']).error
