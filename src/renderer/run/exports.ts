/** All that can be saved from a run, as a menu. Figures have an export button of their own. */
import type { Run } from '../../main/service.ts'
import type { MenuItem } from '../controls/menu.ts'
import { service } from '../service.ts'
import { savePlant } from '../setup/current.ts'
import { saveFile } from '../state/actions.ts'
import { isProved } from '../words.ts'

export function exportMenu({ id, plant, result, status, candidates }: Run): MenuItem[][] {
  const found = Boolean(result?.controller)
  const code = (as: 'c' | 'python' | 'matlab', language: string): MenuItem => ({
    label: `Controller in ${language}`,
    hint: status === 'sampled' ? 'marked as unproved' : undefined,
    disabled: !found,
    perform: () => saveFile(service.exportRun({ id, as })),
  })
  const csv = (
    table: 'trajectories' | 'search' | 'outlines',
    label: string,
    available: boolean,
  ): MenuItem => ({
    label,
    hint: 'CSV',
    disabled: !available,
    perform: () => saveFile(service.exportCsv({ id, table })),
  })
  return [
    [code('c', 'C'), code('python', 'Python'), code('matlab', 'MATLAB or Octave')],
    [
      csv('trajectories', 'Trajectories', found),
      csv('search', 'Search history', candidates.length > 0),
      csv('outlines', 'Domain outlines', found),
    ],
    [
      {
        label: 'Certificate',
        hint: isProved(status) ? 'for basin verify' : 'needs a proof',
        disabled: !isProved(status),
        perform: () => saveFile(service.exportRun({ id, as: 'certificate' })),
      },
      {
        label: 'Bundle',
        hint: 'to share the run',
        perform: () => saveFile(service.exportBundle({ ids: [id] })),
      },
      { label: 'Plant file', hint: 'TOML', perform: () => savePlant(plant) },
    ],
  ]
}
