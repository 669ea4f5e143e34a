import { expect, test } from 'vitest'
import { clipPaths, simplify, type Window } from '../../../src/core/figures/draw/paths.ts'
import { encloses } from '../../../src/core/figures/draw/probe.ts'
import { cellOutlines } from '../../../src/core/figures/shapes/outline.ts'
import {
  grownRings,
  levelRings,
  ringArea,
  spanOf,
  type Cut,
} from '../../../src/core/figures/shapes/sets.ts'
import { sliceCells, sliceTree } from '../../../src/core/figures/shapes/slice.ts'
import { leafFinder, splitNode, type BoxTree } from '../../../src/core/geometry/box-tree.ts'
import { Random } from '../../../src/core/random.ts'
import { example, plantFrom } from '../../support/plants.ts'

const area = (rings: number[][]) => rings.reduce((total, ring) => total + ringArea(ring), 0)
const cut: Cut = { axes: [0, 1], point: [0, 0, 0], band: [0, 1], resolution: 1024 }
const cube = plantFrom(`
  states = { x = [-2, 2], y = [-2, 2], z = [-2, 2] }
  next = { x = "x/2", y = "y/2", z = "z/2" }`)

test('outlines hold exactly the cells of random sets, holes and touching corners included', () => {
  const random = new Random(1)
  for (let round = 0; round < 100; round++) {
    const [columns, rows] = [1 + random.index(9), 1 + random.index(9)]
    const values = Array.from({ length: columns * rows }, () => Number(random.uniform() < 0.6))
    const window: Window = [
      [0, columns],
      [0, rows],
    ]
    const rings = cellOutlines({ window, columns, rows, values }, 1)
    const inside = values.map((_, i) =>
      Number(encloses(rings, (i % columns) + 0.5, Math.floor(i / columns) + 0.5)),
    )
    expect(inside).toEqual(values)
    expect(area(rings)).toBeCloseTo(values.filter(Boolean).length, 9)
  }
})

test('a block of 160,000 cells is one outline of four corners', () => {
  const cells = sliceCells(
    {
      bounds: [
        [-2, 2],
        [0, 1],
      ],
      cells: [400, 400],
      runs: [0, 160_000],
    },
    cut,
  )
  expect(cellOutlines(cells, 1)).toEqual([[2, 0, 2, 1, -2, 1, -2, 0]])
})

test('a cell set is sliced where the other state is held', () => {
  const set = {
    bounds: [
      [0, 2],
      [0, 3],
      [0, 2],
    ] as [number, number][],
    cells: [2, 3, 2],
    runs: [9, 1, 2],
  }
  expect([...sliceCells(set, { axes: [2, 0], point: [0, 1.5, 0] }).values]).toEqual([0, 0, 0, 1])
  expect([...sliceCells(set, { axes: [2, 0], point: [0, 3, 0] }).values]).toEqual([0, 0, 0, 0])
})

test("a tree's slice agrees with looking each cell up", () => {
  const random = new Random(2)
  const grow = (depth: number): number[] =>
    depth === 0 || random.uniform() < 0.1
      ? [random.index(9)]
      : [splitNode(random.index(3)), ...grow(depth - 1), ...grow(depth - 1)]
  for (let round = 0; round < 20; round++) {
    const tree: BoxTree = {
      bounds: [
        [0, 32],
        [-1, 1],
        [0, 32],
      ],
      nodes: grow(5),
    }
    const held = random.between(-1, 1)
    const { values } = sliceTree(tree, { axes: [2, 0], point: [0, held, 0] }, 32, (leaf) => leaf)
    const leafAt = leafFinder(tree)
    expect([...values]).toEqual(
      [...values].map((_, i) => leafAt([(i >> 5) + 0.5, held, (i & 31) + 0.5])),
    )
  }
})

test('a cell that has joined only in part is not drawn as proved', () => {
  const halves = Array.from({ length: 11 }, () => splitNode(0))
  const tree: BoxTree = {
    bounds: [
      [-2, 2],
      [-2, 2],
      [-2, 2],
    ],
    nodes: [...halves, 0, 1, ...new Array(9).fill(1), 0],
  }
  const rings = grownRings(cube, { formula: 'x^2', level: 0 }, tree, cut)
  expect(rings.map(spanOf)).toEqual([[-2 + 4 / 1024, 0]])
})

test.each([
  ['a disc', 'x^2 + y^2 + z^2', 1, 0, Math.PI],
  ['a slice off the centre', 'x^2 + y^2 + z^2', 1, 0.6, 0.64 * Math.PI],
  ['a slice that misses', 'x^2 + y^2 + z^2', 1, 1.1, 0],
  ['a speck in the box', 'x^2 + y^2 + z^2', 1e-12, 0, 1e-12 * Math.PI],
  ['a thin slanted ellipse', '(x + 0.7*y)^2 + 900*(y - 0.7*x)^2 + z^2', 1, 0, Math.PI / 30 / 1.49],
  ['a ring', '(x^2 + y^2 - 1)^2 + z^2', 0.25, 0, Math.PI],
])('the outline of %s has its known area', (_, formula, level, z, expected) => {
  const [rings] = levelRings(cube, { formula, level }, { ...cut, point: [0, 0, z] })
  expect(Math.abs(area(rings) - expected)).toBeLessThanOrEqual(0.02 * expected)
})

test("the paper's function gives the paper's interval", () => {
  const levelSet = { formula: '1.5327*x^4 + 2.3121*x^3 + 1.1286*x^2', level: 10.5421 }
  const [[ring]] = levelRings(example('paper'), levelSet, { ...cut, point: [0] })
  expect(spanOf(ring)).toEqual([-2, expect.closeTo(1.2699, 3)])
})

test('clipping keeps what is in the window, and simplifying keeps the corners', () => {
  const window: Window = [
    [0, 1],
    [0, 1],
  ]
  expect(area(clipPaths([[0.5, -9, 9, -9, 9, 9, 0.5, 9]], window, true))).toBeCloseTo(0.5)
  expect(clipPaths([[0, 0, 0, 2, 1, 2, 1, 0]], window, false)).toEqual([
    [0, 0, 0, 1],
    [1, 1, 1, 0],
  ])
  expect(simplify([0, 0, 1, 0.01, 2, 0, 2, 5, 2, 1], 0.1)).toEqual([0, 0, 2, 0, 2, 5, 2, 1])
})
