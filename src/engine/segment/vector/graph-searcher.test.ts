import { expect, test } from 'vitest'
import { Random } from '../../../../test/support/random.js'
import { Bitset } from '../../bytes/bitset.js'
import { runAtOnce } from '../../tasks/slices.js'
import { encodeVectors } from './codes.js'
import { listOf } from './graph.js'
import { buildGraph } from './graph-builder.js'
import { GraphSearcher } from './graph-searcher.js'
import { VectorSpace } from './vector-space.js'

const COUNT = 600

function setUp(stride, coded) {
  const random = new Random(stride)
  const floats = Float32Array.from({ length: COUNT * stride }, () => random.fraction())
  const vectors = coded ? runAtOnce(encodeVectors(floats, stride, 'l2_norm')) : floats
  const options = { links: 5, searchWidth: 20 }
  const graph = runAtOnce(buildGraph({ vectors, stride, similarity: 'l2_norm', options, seed: undefined }))
  const exact = new VectorSpace(floats, stride, 'l2_norm')
  return { random, graph, exact, searcher: new GraphSearcher(graph, coded ? vectors : exact) }
}

function nearness(searcher, target, node) {
  searcher.nodes[0] = node
  searcher.measure(target, 1)
  return searcher.nearnesses[0]
}

/** Always takes the nearest node that has not had its turn, until that is beyond the last that is kept. */
function plainExplore({ graph, searcher }, target, start, width, allowed) {
  const seen = [{ node: start, nearness: nearness(searcher, target, start) }]
  for (;;) {
    seen.sort((left, right) => right.nearness - left.nearness)
    const kept = seen.filter(({ node }) => allowed?.has(node) ?? true).slice(0, width)
    const next = seen
      .slice(0, kept.length < width ? undefined : seen.indexOf(kept.at(-1)) + 1)
      .find(({ done }) => !done)
    if (!next) return kept.map(({ node, nearness }) => [node, nearness])
    next.done = true
    const list = listOf(graph, next.node, 0)
    for (const node of graph.lists.subarray(list + 1, list + 1 + graph.lists[list])) {
      if (!seen.some((other) => other.node === node)) seen.push({ node, nearness: nearness(searcher, target, node) })
    }
  }
}

test.each([
  [8, false],
  [40, true],
])('the walk agrees with a plain one, in %i dimensions', (stride, coded) => {
  const made = setUp(stride, coded)
  const { random, searcher } = made
  // More rounds than there are marks.
  for (let round = 0; round < 300; round++) {
    const [target, start, width] = [random.below(COUNT), random.below(COUNT), 1 + random.below(12)]
    const allowed = round % 2 ? Bitset.withCapacity(COUNT) : undefined
    for (let node = 0; allowed && node < COUNT; node++) if (random.below(3) === 0) allowed.add(node)
    searcher.activate()
    const count = searcher.explore(target, start, 0, width, allowed)
    const found = Array.from({ length: count }, (_, rank) => [searcher.foundNode(rank), searcher.foundNearness(rank)])
    expect(found).toEqual(plainExplore(made, target, start, width, allowed))
  }
})

test('a walk that needs more room than it has finds nothing', () => {
  const { searcher } = setUp(8, false)
  const allowed = Bitset.withCapacity(COUNT)
  allowed.add(1)
  allowed.add(2)
  expect(searcher.explore(0, 0, 0, 2, allowed)).toBe(2)
  expect(searcher.explore(0, 0, 0, 2, allowed, 5)).toBe(0)
})

test.each([32, 40, 104, 768])(
  'codes of %i dimensions are about as near as their vectors, in a batch of any size',
  (stride) => {
    const { random, searcher, exact } = setUp(stride, true)
    for (const count of [1, 2, 3, 4, 5, searcher.nodes.length]) {
      const nodes = random.list(count, () => random.below(COUNT))
      searcher.nodes.set(nodes)
      searcher.measure(7, count)
      exact.activate()
      for (const [place, node] of nodes.entries()) {
        expect(Math.abs(2 * searcher.nearnesses[place] - exact.nearness(7, node))).toBeLessThan(stride / 1000)
      }
    }
  },
)
