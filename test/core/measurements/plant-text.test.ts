import { expect, it } from 'vitest'
import { withFittedBound } from '../../../src/core/measurements/plant-text.ts'
import { readPlantFile } from '../../../src/core/plant/file.ts'

const MODEL = `[states] # the box\nx = [\n  -1, # low [error]\n  1,\n]\nθ = [-1, 1]\n\n[next]\nx = "x/2"\nθ = "θ/2"\n`
const measurements = { logs: ['a "b"\n#.csv'], sha256: ['00'], rows: 9 }
const error = { x: '0.1*abs(x)', θ: '0' }
const write = (text) =>
  withFittedBound(text, { ...readPlantFile(text), error, measurements }, 'one\nline')

it.each(
  Object.entries({
    'no table': MODEL,
    'no last line end': MODEL.trimEnd(),
    'a table in the middle': `[ error ]\nx = """\n1 +\n2"""\n${MODEL}`,
    'an inline table': `error = { x = 1 }\n${MODEL}`,
    'dotted keys': `error.x = 1\n"error"."θ" = 2\n${MODEL}`,
    'a note that looks like the table': `note = '''\n[error]\nx = 1 # '''\n${MODEL}`,
  }),
)('changes only the bound and its source in a file with %s', (_, text) => {
  const written = write(text)
  expect(readPlantFile(written)).toEqual({ ...readPlantFile(text), error, measurements })
  expect(written).toContain(MODEL)
  expect(write(written)).toBe(written)
})

it('keeps comments, the place of the table, and the line ends', () => {
  const before =
    '# Rig B\n[error] # guessed\n# from the data sheet\n  x = 1  # metres\n\n# The model\n'
  const after =
    '# Rig B\n[error] # guessed\n# from the data sheet\n  x = "0.1*abs(x)"  # metres\n"θ" = "0"\n\n# The model\n'
  const windows = (text) => text.replaceAll('\n', '\r\n')
  expect(write(windows(before + MODEL))).toContain(windows(`${after}${MODEL}\n[measurements]\n`))
})
