/** The parts of ECharts that figures use, and the one function that gives a figure's options. */
import { graphic, type EChartsCoreOption } from 'echarts/core'
import 'echarts/lib/chart/custom'
import type { Figure, Points } from '../figure.ts'
import { axisScale } from '../ranges.ts'
import { layOut, type Layout, type PlacedPanel } from './layout.ts'
import { panelMarks, type Mark, type Trace, type Writing } from './marks.ts'
import { rectangle } from './paths.ts'
import { plainPaint, SURFACES, type Style } from './style.ts'

const hundredths = (value: number): number => Math.round(value * 100) / 100

// One element for any number of paths: holes need that, and it spares ECharts an array per point.
graphic.registerShape(
  'trace',
  graphic.extendShape({
    buildPath(pen, shape) {
      const { paths, closed, radius } = shape.trace as Trace
      for (const path of paths) {
        for (let i = 0; i < path.length; i += 2) {
          const x = hundredths(path[i])
          const y = hundredths(path[i + 1])
          if (radius) {
            pen.moveTo(x + radius, y)
            pen.arc(x, y, radius, 0, 2 * Math.PI)
          } else if (i === 0) pen.moveTo(x, y)
          else pen.lineTo(x, y)
        }
        if (closed) pen.closePath()
      }
    },
  }),
)

export interface Chart {
  option: EChartsCoreOption
  layout: Layout
  /** Every line of text that it shows. */
  writings: Writing[]
}

/** A figure in a style, for the screen and for export alike. No text passes through a formatter. */
export function figureChart(figure: Figure, style: Style): Chart {
  const layout = layOut(figure, style)
  const panels = layout.panels.map((placed) => {
    const { panel, frame } = placed
    const { grid, edges } = axisMarks(placed, style)
    // Markers that lie on top of all else are not cut off by the frame.
    const cut = panel.layers.findLastIndex(({ type }) => type !== 'markers') + 1
    const [under, over] = [panel.layers.slice(0, cut), panel.layers.slice(cut)].map((layers) =>
      panelMarks({ ...panel, layers }, frame, style),
    )
    return { frame, inside: [grid, ...under], around: [edges, ...over] }
  })
  const series = (marks: Mark[], clipPath?: object): object => ({
    type: 'custom',
    coordinateSystem: 'none',
    silent: true,
    data: [0],
    renderItem: () => ({
      type: 'group',
      clipPath: clipPath ?? false,
      children: marks.map((mark) => element(mark, style)),
    }),
  })
  const option = {
    animation: false,
    series: [
      ...panels.map(({ inside, frame: { left, top, width, height } }) =>
        series(inside, { type: 'rect', shape: { x: left, y: top, width, height } }),
      ),
      series([...panels.flatMap(({ around }) => around), ...layout.marks]),
    ],
  }
  const marks = [...layout.marks, ...panels.flatMap(({ inside }) => inside)]
  return { option, layout, writings: marks.filter((mark) => 'line' in mark) }
}

/** ECharts' own axes snap to whole pixels, which on paper would misplace a tick by half a point. */
function axisMarks(
  { panel, frame, xTicks, yTicks }: PlacedPanel,
  style: Style,
): { grid: Trace; edges: Trace } {
  const { left, top } = frame
  const [right, bottom] = [left + frame.width, top + frame.height]
  const across = xTicks.map(({ value }) => left + frame.width * axisScale(panel.x).fraction(value))
  const up = yTicks.map(({ value }) => bottom - frame.height * axisScale(panel.y).fraction(value))
  const rules = (toY: number, toX: number): Points[] => [
    ...across.map((x) => [x, bottom, x, toY]),
    ...up.map((y) => [left, y, toX, y]),
  ]
  const trace = (paths: Points[], stroke: string): Trace => ({
    paths,
    closed: false,
    paint: plainPaint({ stroke, width: style.lineWidth / 2 }),
  })
  const tick = 0.25 * style.fontSize
  const outline = [...rectangle([left, right], [bottom, top]), left, bottom]
  const surface = SURFACES[style.theme]
  return {
    grid: trace(style.grid ? rules(top, right) : [], surface.grid),
    edges: trace([outline, ...rules(bottom + tick, left - tick)], surface.frame),
  }
}

function element(mark: Mark, style: Style): object {
  if ('paths' in mark) {
    const { stroke, fill, width, dash, strokeOpacity, fillOpacity } = mark.paint
    return {
      type: 'trace',
      // On a redraw, an element would otherwise keep the place of the one that it replaces.
      x: 0,
      y: 0,
      rotation: 0,
      shape: { trace: mark },
      style: {
        stroke: stroke ?? 'none',
        fill: fill ?? 'none',
        lineWidth: hundredths(width),
        lineDash: dash.length > 0 && dash.map(hundredths),
        lineJoin: 'round',
        strokeOpacity,
        fillOpacity,
      },
    }
  }
  return {
    type: 'group',
    x: mark.x,
    y: mark.y,
    rotation: mark.upright ? Math.PI / 2 : 0,
    children: mark.line.pieces.map(({ text, x, y, size, italic }) => ({
      type: 'text',
      x,
      y,
      style: {
        text,
        fontSize: size,
        fontFamily: style.fontFamily,
        fontStyle: italic ? 'italic' : 'normal',
        fill: SURFACES[style.theme].text,
        verticalAlign: 'middle',
      },
    })),
  }
}
