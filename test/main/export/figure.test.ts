import { execFileSync, spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { crc32, inflateSync } from 'node:zlib'
import { create, type Font } from 'fontkit'
import Papa from 'papaparse'
import { afterAll, describe, expect, test } from 'vitest'
import type { Format } from '../../../src/core/figures/choices.ts'
import { rectangle } from '../../../src/core/figures/draw/paths.ts'
import type { Figure, Layer } from '../../../src/core/figures/figure.ts'
import { KINDS } from '../../../src/core/figures/kinds.ts'
import { modelFigure } from '../../../src/core/figures/model.ts'
import { exportSettingsSchema } from '../../../src/core/figures/settings.ts'
import { runCsv } from '../../../src/main/export/csv.ts'
import { renderFigure } from '../../../src/main/export/figure.ts'
import { comparisonTable } from '../../../src/main/export/table.ts'
import { figureOf, installed, studied } from '../../support/figures.ts'
import { example, plantFrom } from '../../support/plants.ts'
import { refusal } from '../../support/problems.ts'

const square = await studied(1, example('paper'), { method: 'sampled', lyapunov: 'x^2' })
const best = await studied(2, example('paper'), { degree: 4 })
const planar = await studied(3, example('pendulum-uncertain'), {
  degree: 2,
  evaluations: 100,
  growthBoxes: 5000,
  trajectories: 20,
})
const spatial = await studied(5, example('rigs/motor-arm'), {
  degree: 2,
  evaluations: 20,
  grow: false,
  trajectories: 5,
})
const AWKWARD = '=<b>&{a|b} 5% $x$ a_b \\input{x} #1 ^~'
const named = {
  ...best,
  name: AWKWARD.replace(' 5%', '\n5%'),
  plant: { ...best.plant, name: '</title>\n\\bye' },
}

const folder = mkdtempSync(join(tmpdir(), 'basin-figures-'))
afterAll(() => rmSync(folder, { recursive: true }))

async function render(figure: Figure, format: Format, settings = {}) {
  const { bytes, ...rest } = await renderFigure(
    figure,
    exportSettingsSchema.parse(settings),
    format,
  )
  return {
    ...rest,
    bytes: Buffer.from(bytes),
    text: Buffer.from(bytes).toString(format === 'pdf' ? 'latin1' : 'utf8'),
  }
}

const domain = figureOf([planar], 'domain', { colourBySteps: true })

describe('PDF', () => {
  test.each([
    [{ preset: 'ieee-column' }, 3.5 * 72],
    [{ preset: 'ieee-page' }, 7.16 * 72],
    [{ preset: 'elsevier-column' }, (90 * 72) / 25.4],
    [{ preset: 'elsevier-page' }, (190 * 72) / 25.4],
    [{ preset: 'ifac-column' }, (84 * 72) / 25.4],
    [{ width: 127, height: 50.8 }, 360],
  ])('%j gives one page of that size', async (settings, points) => {
    const { text, height } = await render(domain, 'pdf', settings)
    const pages = [...text.matchAll(/\/MediaBox \[0 0 (\S+) (\S+)\]/g)].map((box) =>
      box.slice(1).map(Number),
    )
    const tall = 'height' in settings ? 144 : (height * 72) / 25.4
    expect(pages).toEqual([[expect.closeTo(points, 2), expect.closeTo(tall, 2)]])
  })

  test.each([
    ['times', 'Tinos'],
    ['helvetica', 'Arimo'],
  ])('in %s, every font is embedded and nothing is a bitmap', async (font, family) => {
    const { text } = await render(domain, 'pdf', { font })
    const fonts = new Set(
      [...text.matchAll(/\/BaseFont \/(?:[A-Z]{6}\+)?(\S+)/g)].map((match) => match[1]),
    )
    expect([...fonts].sort()).toEqual([family, `${family}-Italic`])
    expect(text.match(/\/FontFile2/g)).toHaveLength(2)
    expect(text).not.toMatch(/\/Subtype \/Image/)
  })
})

test.skipIf(!installed('pdftoppm'))('a PDF paints holes, tints, markers and clipping', async () => {
  const axis = { label: '', range: [0, 10] as [number, number], scale: 'hidden' as const }
  const layers: Layer[] = [
    {
      type: 'region',
      rings: [rectangle([-5, 6], [0, 10]), rectangle([4, 2], [4, 6])],
      colour: 'ink',
    },
    { type: 'region', rings: [rectangle([7, 9], [7, 9])], colour: 'ink', fill: 'tint' },
    { type: 'markers', points: [8, 2], shape: 'dot', colour: 'ink', size: 3 },
  ]
  const figure = { description: '', panels: [{ x: axis, y: axis, layers }] }
  const { bytes } = await render(figure, 'pdf', { width: 127, height: 127 })
  const grey = execFileSync('pdftoppm', ['-gray', '-r', '72'], { input: bytes }).subarray(
    -360 * 360,
  )
  const [left, right, bottom, top] = [8.8, 351.2, 334.8, 6.8]
  const at = (x: number, y: number) =>
    grey[
      360 * Math.round(bottom + ((top - bottom) * y) / 10) +
        Math.round(left + ((right - left) * x) / 10)
    ]
  expect([at(1, 5), at(3, 5), at(-0.1, 5), at(8, 2)]).toEqual([0x55, 255, 255, 0])
  expect(Math.abs(at(8, 8) - 0.88 * 255)).toBeLessThan(2)
})

test.each(['pdf', 'svg'] as const)("the paper's figures are small as %s", async (format) => {
  const size = async (runs: (typeof best)[], kind: string) =>
    (await render(figureOf(runs, kind), format)).bytes.length
  for (const run of [square, best]) expect(await size([run], 'ndd')).toBeLessThan(300_000)
  expect(await size([square, best], 'domain')).toBeLessThan(300_000)
  expect(await size([square, best], 'paper')).toBeLessThan(2_000_000)
})

/** The words of a PDF that cross each other or the page's edge, as poppler reads them. */
function collisions(pdf: Buffer) {
  const page = execFileSync('pdftotext', ['-bbox', '-', '-'], { input: pdf, encoding: 'utf8' })
  const [width, height] = /<page width="(\S+)" height="(\S+)"/.exec(page)!.slice(1).map(Number)
  const words = [...page.matchAll(/xMin="(\S+)" yMin="(\S+)" xMax="(\S+)" yMax="(\S+)">(.*)</g)]
    .map(([, left, top, right, bottom, word]) => ({
      left: +left,
      top: +top,
      right: +right,
      bottom: +bottom,
      word,
    }))
    .filter(({ word }) => !/^[ˆ˙]$/.test(word))
  expect(words.length).toBeGreaterThan(1)
  return words.flatMap((a, i) => [
    ...(a.left < 0 || a.top < 0 || a.right > width || a.bottom > height
      ? [`${a.word} is clipped`]
      : []),
    ...words
      .slice(0, i)
      .filter(
        (b) =>
          Math.min(a.right, b.right) - Math.max(a.left, b.left) > 0.3 &&
          Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 0.3,
      )
      .map((b) => `${a.word} crosses ${b.word}`),
  ])
}

describe.skipIf(!installed('pdftotext'))('at the narrowest column, read back with poppler', () => {
  const twin = { ...planar, id: 4, settings: { ...planar.settings, seed: 2 } }
  const short = { trajectories: 5 }
  const figures: [string, () => Figure][] = [
    ...KINDS.map((kind): [string, () => Figure] => [
      kind,
      () =>
        figureOf([kind === 'paper' ? square : kind === 'pairs' ? spatial : planar], kind, short),
    ]),
    ...['domain', 'ndd', 'function', 'paper'].map((kind): [string, () => Figure] => [
      `compared ${kind}`,
      () => figureOf([square, best], kind, short),
    ]),
    ['one-state domain', () => figureOf([best], 'domain')],
    ['overlaid domains', () => figureOf([planar, twin], 'domain')],
    ['two maps', () => figureOf([planar, twin], 'controller')],
    ['steps', () => domain],
    ['model', () => modelFigure(example('pendulum-uncertain'), 0)],
  ]
  test.each(figures)('no text of the %s figure overlaps or is clipped', async (_, build) => {
    const figure = build()
    for (const font of ['times', 'helvetica']) {
      const { bytes, warnings } = await render(figure, 'pdf', { preset: 'ifac-column', font })
      expect([...warnings, ...collisions(bytes)]).toEqual([])
    }
  })

  test('two texts in one place are noticed', async () => {
    const layers = [0, 0.5].map((y): Layer => ({ type: 'text', text: `at${y}`, at: [0, y] }))
    const { bytes } = await render({ ...domain, panels: [{ ...domain.panels[0], layers }] }, 'pdf')
    expect(collisions(bytes)).toEqual([expect.stringMatching('crosses')])
  })
})

test('a figure that is too small for its text gives a warning', async () => {
  expect((await render(domain, 'svg', { height: 20 })).warnings[0]).toMatch('too small')
})

test("SVG is at final size, carries its glyphs, and keeps users' text as text", async () => {
  const { text } = await render(figureOf([named, square], 'function'), 'svg', {
    preset: 'ieee-page',
  })
  expect(text).toMatch(/^<svg [^>]*width="515.52pt"/)
  expect(text).toContain('>=&lt;b&gt;&amp;{a|b} 5% $x$ a_b \\input{x} #1 ^~, proved<')
  expect(text.match(/<\/title>/g)).toHaveLength(1)
  const italic = create(
    Buffer.from(/italic;src:url\([^,]*,([^)]*)/.exec(text)![1], 'base64'),
  ) as Font
  expect([...'αLq'].map((letter) => italic.hasGlyphForCodePoint(letter.codePointAt(0)!))).toEqual([
    true,
    true,
    false,
  ])
})

test('PNG has the pixels of its resolution, and states it', async () => {
  const { bytes } = await render(domain, 'png', { height: 25.4 * 3 })
  expect([bytes.readUInt32BE(16), bytes.readUInt32BE(20)]).toEqual([2100, 1800])
  expect(bytes.readUInt32BE(bytes.indexOf('pHYs') + 4) * 0.0254).toBeCloseTo(600, 1)
  await expect(render(domain, 'png', { width: 1000, dpi: 2400 })).rejects.toThrow(
    'Lower the resolution',
  )
})

test('PNG is painted without a seam, and its chunks are sound', async () => {
  const axis = { label: '', range: [0, 10] as [number, number], scale: 'hidden' as const }
  const rings = [rectangle([-5, 6], [-5, 15])]
  const layers: Layer[] = [{ type: 'region', rings, colour: 'level-set' }]
  const figure = { description: '', panels: [{ x: axis, y: axis, layers }] }
  const { bytes } = await render(figure, 'png', { width: 127, height: 127, dpi: 101 })
  const start = bytes.indexOf('IDAT')
  const end = start + 4 + bytes.readUInt32BE(start - 4)
  expect(bytes.readUInt32BE(end)).toBe(crc32(bytes.subarray(start, end)))
  const rows = inflateSync(bytes.subarray(start + 4, end))
  const stride = 1 + 3 * 505
  expect(rows.length).toBe(505 * stride)
  const column = (x: number) =>
    new Set(
      Array.from({ length: 400 }, (_, y) => rows.readUIntBE((y + 30) * stride + 1 + 3 * x, 3)),
    )
  expect([...column(100), ...column(400)]).toEqual([0x7ab4dc, 0xffffff])
})

test("the user's labels, ranges and legend are drawn, and greyscale has no hue", async () => {
  const settings = {
    greyscale: true,
    panels: [{ xLabel: 'Angle', xRange: [700, 900] }],
    legendText: [
      ['Ceiling', 'Limit'],
      ['Grown domain', ''],
    ],
  }
  const { text } = await render(domain, 'svg', settings)
  for (const shown of ['Angle', '800', 'Limit']) expect(text).toContain(`>${shown}<`)
  expect(text).not.toMatch(/Ceiling|Grown/)
  expect(text.match(/"#(?!(..)\1\1)\w{6}"/g)).toBeNull()
})

test('a missing glyph and a label that is too long give warnings', async () => {
  const panels = [{ xLabel: 'Ω é 角', yLabel: 'long '.repeat(40) }]
  expect((await render(domain, 'pdf', { panels })).warnings).toEqual([
    'The font Tinos has no glyph for 角 in "Ω é 角".',
    expect.stringMatching('too long'),
  ])
  expect((await render(domain, 'tex', { panels })).warnings[0]).toMatch(
    'pdfLaTeX has no glyph for 角 in',
  )
})

describe('LaTeX', () => {
  const ESCAPED =
    '=\\textless{}b\\textgreater{}\\&\\{a\\textbar{}b\\} 5\\% \\$x\\$ a\\_b \\textbackslash{}input\\{x\\} \\#1'

  test('a table gives volumes and their ratio, with names as text', () => {
    const rows = comparisonTable([square, { ...named, plant: best.plant }])
      .split('\n')
      .filter((line) => line.endsWith('\\\\'))
    expect(rows[0]).toBe(
      '  Run & Status & $\\alpha$ & Level set & Domain & Ceiling & Ratio & Time (s) \\\\',
    )
    expect(rows[1]).toMatch(/^ {2}\$L = x\^\{2\}\$ & sampled & .* & -- & \$1\$ /)
    expect(rows[2]).toContain(ESCAPED)
    expect(rows[2]).toContain(
      `$${(best.result!.domain.volume / square.result!.domain.volume).toFixed(1)}$`,
    )
  })

  test('pgfplots source holds its data, and no command of the user', async () => {
    const { text } = await render(figureOf([named], 'convergence'), 'tex', {
      panels: [{ title: '$\\input{x}$' }],
    })
    expect(text).toContain(ESCAPED)
    expect(text).not.toMatch(/\\input|\\bye/)
    const [, volume] = /only marks[^\]]*forget plot\] coordinates \{\n\(\d+,([\d.]+)\)/.exec(text)!
    expect(Number(volume)).toBeCloseTo(best.result!.levelSet.volume, 3)
  })

  test('a legend of one row is not given as a transposed column, which pgfplots would stack', async () => {
    const { text } = await render(modelFigure(example('paper'), 0), 'tex', { width: 180 })
    expect(text).toContain('\\addlegendentry')
    expect(text).toContain('legend columns=-1')
    expect(text).not.toContain('transpose legend')
  })

  const hasPgfplots = spawnSync('kpsewhich', ['pgfplots.sty']).status === 0
  test.skipIf(!hasPgfplots)('pdfLaTeX compiles figures and the table', async () => {
    const figures = [
      figureOf([named, square], 'domain'),
      figureOf([named], 'convergence'),
      figureOf([planar], 'function'),
      modelFigure(example('paper'), 0),
    ]
    const sources = await Promise.all(
      figures.map(async (figure) => (await render(figure, 'tex')).text),
    )
    const preamble =
      '\\documentclass{article}\\usepackage{pgfplots}\\pgfplotsset{compat=1.16}\\let\\toprule\\hline\\let\\midrule\\hline\\let\\bottomrule\\hline'
    writeFileSync(
      join(folder, 'all.tex'),
      [
        preamble,
        '\\begin{document}',
        ...sources,
        comparisonTable([square, named]),
        '\\end{document}',
      ].join('\n\n'),
    )
    const { stdout } = spawnSync('pdflatex', ['-halt-on-error', 'all.tex'], {
      cwd: folder,
      encoding: 'utf8',
    })
    expect(stdout).toMatch('Output written on all.pdf')
  })
})

describe('CSV', () => {
  const read = (run: typeof best, table: Parameters<typeof runCsv>[1]) =>
    Papa.parse<Record<string, number>>(runCsv(run, table).text, {
      header: true,
      dynamicTyping: true,
      skipEmptyLines: true,
    }).data

  test("trajectories are those that the run's report counts", () => {
    const rows = read(best, 'trajectories')
    expect(Object.keys(rows[0])).toEqual(['trajectory', 'step', 'x', 'u', 'error_x'])
    const lengths = rows
      .filter(({ u }) => u === null)
      .map(({ step }) => step)
      .sort((a, b) => a - b)
    const { medianSteps, worstSteps } = best.result!.simulation!.uniform
    expect([lengths.length, lengths[500], lengths[999]]).toEqual([1000, medianSteps, worstSteps])
    const { x, u, error_x } = rows[0]
    expect(rows[1].x).toBeCloseTo(-Math.sin(2 * x) - x * u - 0.2 * x - u * u + u + error_x, 12)
  })

  test('outlines are intervals for one state, and closed rings for two', () => {
    const [low, high] = square.result!.levelSet.bounds[0]
    expect(read(square, 'outlines')[0]).toEqual({
      set: 'level_set',
      interval: 1,
      low: expect.closeTo(low, 4),
      high: expect.closeTo(high, 4),
    })
    const ring = read(planar, 'outlines').filter(({ set }) => String(set) === 'level_set')
    expect(ring.at(-1)).toEqual(ring[0])
    const twice = ring
      .slice(1)
      .reduce((total, to, i) => total + ring[i].theta * to.omega - to.theta * ring[i].omega, 0)
    expect(twice / 2 / planar.result!.levelSet.volume).toBeCloseTo(1, 2)
  })

  test('a formula in the search history is text to a spreadsheet', () => {
    const candidates = [
      { ...best.candidates[0], volume: -1, lyapunov: { formula: '-x + max(x, 1)', family: null } },
    ]
    expect(read({ ...best, candidates }, 'search')).toMatchObject([
      { sampled_volume: -1, formula: "'-x + max(x, 1)" },
    ])
    expect(read(best, 'search').map((row) => row.sampled_volume)).toEqual(
      best.candidates.map(({ volume }) => volume),
    )
    expect(refusal(() => runCsv(square, 'search')).message).toMatch('Run 1 has no search history')
  })

  test('a state named like a column keeps its name', async () => {
    const plant = plantFrom('states = { step = [-1, 1] }\nnext = { step = "step/2" }')
    const run = await studied(5, plant, { lyapunov: 'step^2', grow: false, trajectories: 1 })
    expect(Object.keys(read(run, 'trajectories')[0])).toEqual([
      'trajectory',
      'step_',
      'step',
      'error_step',
    ])
  })
})
