/** A figure as pgfplots source with its data inline, laid out as the other formats are. */
import { mapOf, type Layout, type PlacedPanel } from '../../core/figures/draw/layout.ts'
import { barTicks, legendEntries, swatch } from '../../core/figures/draw/legend.ts'
import { projection } from '../../core/figures/draw/marks.ts'
import { ornamentsOf } from '../../core/figures/draw/ornaments.ts'
import {
  clipPaths,
  distinct,
  inWindow,
  pointsInView,
  simplify,
  windowAround,
} from '../../core/figures/draw/paths.ts'
import { bandColour, channels, layerPaint, plainPaint } from '../../core/figures/draw/style.ts'
import type { Paint, PaintedLayer, Style } from '../../core/figures/draw/style.ts'
import type { Axis, Figure, Layer, MapLayer, Points } from '../../core/figures/figure.ts'
import { numberMath, plainLabel } from '../../core/figures/label.ts'
import { axisScale, type Tick } from '../../core/figures/ranges.ts'
import type { ExportSettings } from '../../core/figures/settings.ts'
import { labelLatex } from './latex.ts'

/** Well above this many points in one picture, pdfLaTeX runs out of memory. */
const MOST_POINTS = 25_000

const MARKS = { dot: '*', ring: 'o', cross: 'x', plus: '+', diamond: 'diamond*' }

const bp = (points: number): string => `${Number(points.toFixed(2))}bp`

function colour(hex: string): string {
  const [red, green, blue] = channels(hex)
  return `{rgb,255:red,${red};green,${green};blue,${blue}}`
}

function paintOptions({ stroke, fill, width, dash, strokeOpacity, fillOpacity }: Paint): string[] {
  const pattern = dash.map((length, i) => `${i & 1 ? 'off' : 'on'} ${bp(length)}`).join(' ')
  return [
    stroke ? `draw=${colour(stroke)}, line width=${bp(width)}` : 'draw=none',
    fill && `fill=${colour(fill)}`,
    pattern && `dash pattern=${pattern}`,
    strokeOpacity < 1 && `draw opacity=${strokeOpacity}`,
    fillOpacity < 1 && `fill opacity=${fillOpacity}`,
  ].filter((option) => typeof option === 'string' && option !== '') as string[]
}

function isCrowd(layer: Layer): boolean {
  return layer.type === 'markers' || (layer.type === 'lines' && (layer.opacity ?? 1) < 1)
}

function layerOptions(layer: PaintedLayer, style: Style): string[] {
  const given = layerPaint(layer, style)
  // A crowd of thin lines is one path here, which would not darken where it crosses itself.
  if (layer.type !== 'markers') {
    const isOne = layer.type === 'lines' && (layer.weight ?? 1) > 1
    return paintOptions(isOne ? given : { ...given, strokeOpacity: 1 })
  }
  const paint = paintOptions({
    ...given,
    stroke: given.stroke ?? given.fill,
    strokeOpacity: layer.opacity ?? 1,
  })
  const size = bp(0.24 * style.fontSize * (layer.size ?? 1))
  return ['only marks', `mark=${MARKS[layer.shape]}`, `mark size=${size}`, ...paint]
}

/** A picture to `\input`. It needs only the package pgfplots, and takes the document's fonts. */
export function pgfplotsSource(
  figure: Figure,
  layout: Layout,
  style: Style,
  font: ExportSettings['font'],
): string {
  // Crowds are simplified further until TeX can hold them.
  let plots: string[][]
  for (let tolerance = style.tolerance; ; tolerance *= 1.5) {
    plots = layout.panels.map((placed) =>
      placed.panel.layers.map((layer) =>
        layerSource(layer, placed, isCrowd(layer) ? { ...style, tolerance } : style),
      ),
    )
    if (tolerance > 0.7 || plots.flat().join('').split('(').length <= MOST_POINTS) break
  }
  const type = `\\fontsize{${style.fontSize}}{${style.fontSize * 1.2}}\\selectfont`
  const face = font === 'helvetica' ? '\\sffamily' : ''
  return [
    `% ${labelLatex(plainLabel(figure.description))}`,
    '% Needs \\usepackage{pgfplots} and \\pgfplotsset{compat=1.16}, or newer.',
    `\\begin{tikzpicture}[font=${type}${face}, line join=round]`,
    `\\useasboundingbox (0,0) rectangle (${bp(layout.width)},${bp(-layout.height)});`,
    ...layout.panels.flatMap((placed, i) => [
      `\\begin{axis}[\n  ${axisOptions(placed, style).join(',\n  ')}]`,
      ...plots[i].filter(Boolean),
      ...(i === 0 ? legendSource(figure, style) : []),
      '\\end{axis}',
    ]),
    '\\end{tikzpicture}%\n',
  ].join('\n')

  function axisOptions(placed: PlacedPanel, { fontSize, lineWidth, grid }: Style): string[] {
    const { panel, frame, xTicks, yTicks, sharesX, sharesY } = placed
    const map = mapOf(panel)
    return [
      `at={(${bp(frame.left)},${bp(-frame.top)})}, anchor=north west`,
      `scale only axis, width=${bp(frame.width)}, height=${bp(frame.height)}`,
      `${grid ? 'grid=major, grid style={black!10}' : 'axis on top'}, axis line style={line width=${bp(lineWidth / 2)}}`,
      `tick align=outside, tick pos=left, tick style={black}, major tick length=${bp(fontSize / 4)}`,
      'unbounded coords=jump, filter discard warning=false',
      'scaled ticks=false, ticklabel style={inner sep=1.5bp}, label style={inner sep=1.5bp}',
      ...sideOptions('x', panel.x, xTicks, sharesX),
      ...sideOptions('y', panel.y, yTicks, sharesY),
      ...(panel.title
        ? [`title={${labelLatex(panel.title)}}, title style={inner sep=0bp, yshift=-3bp}`]
        : []),
      ...(map ? colourBarOptions(map, frame.height, style) : []),
      ...(placed === layout.panels[0] ? [legendOptions(layout, style)] : []),
    ]
  }
}

function sideOptions(side: 'x' | 'y', axis: Axis, ticks: Tick[], bare: boolean): string[] {
  const values = ticks.length > 0 ? `{${ticks.map(({ value }) => value)}}` : '\\empty'
  const labels = bare ? '' : ticks.map(({ label }) => `{${labelLatex(label)}}`)
  const [low, high] = axis.range.map((value) => Number(value.toPrecision(12)))
  return [
    `${side}min=${low}, ${side}max=${high}${axis.scale === 'log' ? `, ${side}mode=log` : ''}`,
    `${side}tick=${values}, ${side}ticklabels={${labels}}`,
    ...(bare || !axis.label ? [] : [`${side}label={${labelLatex(axis.label)}}`]),
  ]
}

function colourBarOptions(map: MapLayer, height: number, style: Style): string[] {
  const colours = map.bands.map(
    (_, band) => `rgb255=(${channels(bandColour(map, band, style.theme))})`,
  )
  const shown = barTicks(map, height, style)
  const labels = shown.map((i) => `{$${numberMath(map.edges[i], 6)}$}`)
  const gap = bp(0.8 * style.fontSize)
  return [
    `colormap={bands}{${[...colours, colours.at(-1)].join(' ')}}, colormap access=piecewise constant`,
    `colorbar, point meta min=0, point meta max=${colours.length}, colorbar shift/.style={xshift=${gap}}`,
    `colorbar style={at={(parent axis.north east)}, anchor=north west, width=${gap}}`,
    `colorbar style={ytick={${shown}}, yticklabels={${labels}}, ytick style={draw=none}, ` +
      `ticklabel style={inner sep=1.5bp}, ylabel={${labelLatex(map.label)}}, ylabel style={inner sep=1.5bp}}`,
  ]
}

function legendOptions(
  { panels, legend, width, height }: Layout,
  { legend: place }: Style,
): string {
  if (place !== 'above' && place !== 'below') {
    const corner = place.replace('top-', 'north ').replace('bottom-', 'south ')
    const position =
      corner === 'none' ? 'north east' : corner.replace('left', 'west').replace('right', 'east')
    return `legend pos=${position}, legend cell align=left`
  }
  const { left, top, width: across, height: down } = panels[0].frame
  const at = [(width / 2 - left) / across, (top + down - (place === 'above' ? 0 : height)) / down]
  // pgfplots does not transpose a legend of one column.
  const shape =
    legend.rows > 1 ? `transpose legend, legend columns=${legend.rows}` : 'legend columns=-1'
  return (
    `${shape}, legend cell align=left, legend style={draw=none, fill=none, ` +
    `inner sep=0bp, nodes={inner ysep=1bp, inner xsep=2bp}, /tikz/every even column/.append style={column sep=3bp}, ` +
    `at={(${at.map((share) => share.toFixed(4))})}, anchor=${place === 'above' ? 'north' : 'south'}}`
  )
}

function legendSource(figure: Figure, style: Style): string[] {
  if (style.legend === 'none') return []
  return [...legendEntries(figure)].map(([name, layer]) => {
    const sample = swatch(layer, 0, 0, style).map(({ paths, closed, paint }) => {
      const parts = paths.map((path) => {
        const corners = path.flatMap((x, i) => (i & 1 ? [] : `(${bp(x)},${bp(-path[i + 1])})`))
        return [...corners, ...(closed ? ['cycle'] : [])].join(' -- ')
      })
      return `\\path[${paintOptions(paint).join(', ')}] ${parts.join(' ')};`
    })
    const options =
      layer.type === 'markers'
        ? layerOptions(layer, style).join(', ')
        : `legend image code/.code={${sample.join(' ')}}`
    return `\\addlegendimage{${options}}\n\\addlegendentry{${labelLatex(name)}}`
  })
}

function layerSource(layer: Layer, { panel, frame }: PlacedPanel, style: Style): string {
  const window = windowAround(panel.x, panel.y)
  const grain = (axis: Axis, length: number): number =>
    axisScale(axis).value(style.tolerance / length) - axis.range[0]
  const grains = [grain(panel.x, frame.width), grain(panel.y, frame.height)]
  const decimals = grains.map((size) => Math.max(0, Math.min(100, Math.ceil(1 - Math.log10(size)))))
  const coordinates = (points: Points): string => {
    const text = points.map((value, i) => Number(value.toFixed(decimals[i & 1])))
    return text
      .map((value, i) => (i & 1 ? `${value})${i % 12 === 11 ? '\n' : ' '}` : `(${value},`))
      .join('')
      .trim()
  }
  const plot = (options: string[], paths: Points[], closed: boolean): string => {
    const parts = clipPaths(paths, window, closed)
      .map((path) => simplify(path, grains[0], grains[1]))
      .map((path) => coordinates(closed ? [...path, path[0], path[1]] : path))
    if (parts.length === 0) return ''
    // A point that is no number starts a new part of the same path, which is how a region keeps its holes.
    return `\\addplot[${[...options, 'forget plot'].join(', ')}] coordinates {\n${parts.join(' (nan,nan)\n')}\n};`
  }

  const fromPage = (path: Points): Points =>
    path.map((at, i) =>
      i & 1
        ? axisScale(panel.y).value(1 - (at - frame.top) / frame.height)
        : axisScale(panel.x).value((at - frame.left) / frame.width),
    )
  const ornate = (layer: PaintedLayer, paths: Points[], closed: boolean): string => {
    const onPage = clipPaths(paths, window, closed).map(projection(panel, frame))
    const ornaments = ornamentsOf(layer, onPage, style).map((ornament) =>
      plot(paintOptions(ornament.paint), ornament.paths.map(fromPage), ornament.closed),
    )
    return [plot(layerOptions(layer, style), paths, closed), ...ornaments]
      .filter(Boolean)
      .join('\n')
  }

  switch (layer.type) {
    case 'region':
      return ornate(layer, layer.rings, true)
    case 'lines':
      return ornate(layer, layer.paths, false)
    case 'map':
      return layer.bands
        .map((rings, band) => {
          const fill = bandColour(layer, band, style.theme)
          return plot(paintOptions(plainPaint({ fill })), rings, true)
        })
        .join('\n')
    case 'markers': {
      const seen = pointsInView(panel, layer.points)
      const options = [...layerOptions(layer, style), 'forget plot'].join(', ')
      return seen.length > 0
        ? `\\addplot[${options}] coordinates {\n${coordinates(distinct(seen, 3 * grains[0], 3 * grains[1]))}\n};`
        : ''
    }
    case 'text': {
      if (!inWindow([panel.x.range, panel.y.range], ...layer.at)) return ''
      const share = axisScale(panel.x).fraction(layer.at[0])
      const side = share < 0.25 ? ' west' : share > 0.75 ? ' east' : ''
      return `\\node[anchor=${layer.below ? 'north' : 'south'}${side}, inner sep=1.5bp] at (axis cs:${layer.at}) {${labelLatex(layer.text)}};`
    }
  }
}
