import { describe, expect, test } from 'vitest'
import { Random } from '../../../../test/support/random.js'
import { runAtOnce } from '../../tasks/slices.js'
import type { VectorSimilarity } from '../field-schema.js'
import type { GraphSeed } from './graph-builder.js'
import { VectorColumn } from './vector-column.js'
import { VectorColumnBuilder } from './vector-column-builder.js'

const drawVector = (random: Random, dims: number) =>
  Float32Array.from({ length: dims }, () => random.fraction() * 2 - 1)

/** Vector `n` belongs to document `2n`, so that slots and documents cannot be confused. */
function buildColumn(vectors: Float32Array[], similarity: VectorSimilarity, seed?: GraphSeed) {
  const builder = new VectorColumnBuilder({
    name: 'v',
    dims: vectors[0].length,
    similarity,
    graph: { links: 12, searchWidth: 60 },
  })
  for (const [slot, vector] of vectors.entries()) builder.add(slot * 2, vector)
  return new VectorColumn(runAtOnce(builder.finish(undefined, seed)))
}

function plainNearness(left: Float32Array, right: Float32Array, similarity: VectorSimilarity) {
  if (similarity === 'l2_norm') return -left.reduce((sum, value, place) => sum + (value - right[place]) ** 2, 0)
  const dot = left.reduce((sum, value, place) => sum + value * right[place], 0)
  return similarity === 'cosine' ? dot / Math.hypot(...right) : dot
}

const unitFor = (similarity: VectorSimilarity, vector: Float32Array) =>
  similarity === 'cosine' ? vector.map((value) => value / Math.hypot(...vector)) : vector

function recall(
  column: VectorColumn,
  vectors: Float32Array[],
  accepts?: (doc: number) => boolean,
  drawQuery?: () => Float32Array,
) {
  const random = new Random(9)
  let hits = 0
  for (let round = 0; round < 20; round++) {
    const query = drawQuery?.() ?? drawVector(random, vectors[0].length)
    const scored = vectors.map((vector, slot) => ({
      doc: slot * 2,
      nearness: plainNearness(query, vector, column.data.schema.similarity),
    }))
    const best = scored
      .filter(({ doc }) => accepts?.(doc) ?? true)
      .sort((left, right) => right.nearness - left.nearness)
      .slice(0, 10)
    const found = column.nearest(query, 40, accepts).map(({ doc }) => doc)
    expect(found.every((doc) => accepts?.(doc) ?? true)).toBe(true)
    hits += best.filter(({ doc }) => found.includes(doc)).length
  }
  return hits / 200
}

describe.each(['cosine', 'l2_norm', 'max_inner_product'] as const)('%s', (similarity) => {
  test.each([1, 7, 8, 100, 4096])('the kernel agrees with a plain loop in %i dimensions', (dims) => {
    const random = new Random(dims)
    const sets = random.list(2, () => random.list(20, () => drawVector(random, dims)))
    const columns = sets.map((vectors) => buildColumn(vectors, similarity))
    // Small columns take turns in one memory.
    for (const turn of [0, 1, 0]) {
      const query = drawVector(random, dims)
      const found = columns[turn].nearest(query, 20)
      expect(found).toHaveLength(20)
      for (const { doc, nearness } of found)
        expect(nearness).toBeCloseTo(plainNearness(query, sets[turn][doc / 2], similarity), 1 + Number(dims < 1000) * 3)
    }
  })

  test('the graph finds nearly all of the nearest, and a narrow filter all', () => {
    const random = new Random(1)
    const vectors = random.list(4000, () => drawVector(random, 12))
    const column = buildColumn(vectors, similarity)
    expect(column.data.graph).toBeDefined()
    expect(recall(column, vectors)).toBeGreaterThan(0.95)
    expect(recall(column, vectors, (doc) => doc % 6 !== 0)).toBeGreaterThan(0.95)
    expect(recall(column, vectors, (doc) => doc % 100 === 0)).toBe(1)
  })

  test('a graph on codes does so too, for vectors far from the origin', () => {
    const random = new Random(1)
    // A few true dimensions, spread over many, as embeddings are.
    const axes = random.list(40, () => drawVector(random, 8))
    const spread = (point) => Float32Array.from(axes, (axis) => 20 + plainNearness(axis, point, 'dot_product'))
    const vectors = random.list(3000, () => spread(drawVector(random, 8)))
    const column = buildColumn(vectors, similarity)
    expect(column.data.codes).toBeDefined()
    expect(
      recall(column, vectors, undefined, () => unitFor(similarity, spread(drawVector(random, 8)))),
    ).toBeGreaterThan(0.95)
  })
})

test('a graph that grew from another is as good', () => {
  const random = new Random(2)
  const vectors = random.list(4000, () => drawVector(random, 12))
  const { graph } = buildColumn(vectors.slice(700, 3200), 'cosine').data
  expect(recall(buildColumn(vectors, 'cosine', { graph, first: 700 }), vectors)).toBeGreaterThan(0.95)
})

test('many equal vectors still give as many results as were asked for', () => {
  const column = buildColumn(Array(3000).fill(Float32Array.of(1, 2, 3)), 'l2_norm')
  expect(column.nearest(Float32Array.of(1, 2, 4), 100)).toHaveLength(100)
})
