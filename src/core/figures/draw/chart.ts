/** The parts of ECharts that figures use, and the one function that gives a figure's options. */
import { graphic, type EChartsCoreOption } from 'echarts/core'
import 'echarts/lib/chart/custom'
import 'echarts/lib/component/gridSimple'
import type { Axis, Figure } from '../figure.ts'
import { axisScale, type Tick } from '../ranges.ts'
import { layOut, type Layout } from './layout.ts'
import { panelMarks, type Mark, type Trace, type Writing } from './marks.ts'
import { SURFACES, type Style } from './style.ts'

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
  const surface = SURFACES[style.theme]
  const rule = style.lineWidth / 2
  // Markers that lie on top of all else are not cut off by the frame.
  const contents: Mark[][] = []
  const overlay: Mark[] = []
  for (const { panel, frame } of layout.panels) {
    const cut = panel.layers.findLastIndex(({ type }) => type !== 'markers') + 1
    contents.push(panelMarks({ ...panel, layers: panel.layers.slice(0, cut) }, frame, style))
    overlay.push(...panelMarks({ ...panel, layers: panel.layers.slice(cut) }, frame, style))
  }

  const axis = (described: Axis, ticks: Tick[], gridIndex: number): object => {
    const { fraction } = axisScale(described)
    const customValues = ticks.map(({ value }) => Math.max(0, Math.min(1, fraction(value))))
    const show = ticks.length > 0
    const lineStyle = { color: surface.frame, width: rule }
    return {
      type: 'value',
      gridIndex,
      min: 0,
      max: 1,
      axisLabel: { show: false },
      axisLine: { show: false, onZero: false },
      axisTick: { show, length: 0.25 * style.fontSize, customValues, lineStyle },
      splitLine: { show: show && style.grid, lineStyle: { color: surface.grid, width: rule } },
    }
  }
  const series = (marks: Mark[], placing: object): object => ({
    type: 'custom',
    silent: true,
    data: [[0.5, 0.5]],
    renderItem: () => ({ type: 'group', children: marks.map((mark) => element(mark, style)) }),
    ...placing,
  })

  const option = {
    animation: false,
    grid: layout.panels.map(({ frame }) => ({
      ...frame,
      show: true,
      z: 3,
      borderColor: surface.frame,
      borderWidth: rule,
      outerBoundsMode: 'none',
    })),
    xAxis: layout.panels.map(({ panel, xTicks }, i) => axis(panel.x, xTicks, i)),
    yAxis: layout.panels.map(({ panel, yTicks }, i) => axis(panel.y, yTicks, i)),
    series: [
      ...contents.map((marks, i) => series(marks, { xAxisIndex: i, yAxisIndex: i, clip: true })),
      series([...overlay, ...layout.marks], { coordinateSystem: 'none', z: 4 }),
    ],
  }
  const writings = [...layout.marks, ...contents.flat()].filter((mark) => 'line' in mark)
  return { option, layout, writings }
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
