import { expect, test } from 'vitest'
import { Random, seeds } from '../../../test/support/random.js'
import { findForcedMerge, findMerge, findQuietMerge, type SegmentSize } from './merge-policy.js'

const sized = (bytes: number, deletedCount = 0): SegmentSize => ({ bytes, docCount: 100, deletedCount })

/** Applies merges until none is due, and returns how many bytes they wrote. */
function settle(segments: SegmentSize[], find = findMerge) {
  let written = 0
  for (let range = find(segments); range; range = find(segments)) {
    const bytes = segments.slice(range.start, range.end).reduce((sum, segment) => sum + segment.bytes, 0)
    segments.splice(range.start, range.end - range.start, sized(bytes))
    written += bytes
  }
  return written
}

test.each(seeds(5))('segments stay few, and each byte is rewritten only a few times (seed %i)', (seed) => {
  const random = new Random(seed)
  const sizes = random.pick([[300], [5000], [300, 300, 300, 200_000], [300, 4000, 50_000]])
  const segments: SegmentSize[] = []
  let flushed = 0
  let rewritten = 0
  let most = 0
  for (let flush = 0; flush < 5000; flush++) {
    segments.push(sized(random.pick(sizes)))
    flushed += segments[segments.length - 1].bytes
    rewritten += settle(segments)
    most = Math.max(most, segments.length)
  }
  expect(most).toBeLessThan(30)
  expect(rewritten / flushed).toBeLessThan(10)
})

test('a large segment with many deletions is rewritten alone, and a small one is left', () => {
  expect(findMerge([sized(10e6), sized(10e6, 40)])).toEqual({ start: 1, end: 2 })
  expect(findMerge([sized(10e6), sized(1000, 90)])).toBeUndefined()
})

test('in a pause, segments join while the result is a good deal larger, and of bounded size', () => {
  expect(findQuietMerge([sized(20e6), sized(8e6), sized(1000)])).toEqual({ start: 0, end: 3 })
  expect(findQuietMerge([sized(90e6), sized(2e6), sized(1e6)])).toEqual({ start: 1, end: 3 })
  expect(findQuietMerge([sized(150e6), sized(150e6)])).toBeUndefined()
  expect(findQuietMerge([sized(3000), sized(3000)])).toBeUndefined()
})

test('a pause after a load leaves no more segments than the bound on their size needs', () => {
  const segments = [...Array(5).fill(20e6), ...Array(20).fill(10e6)].map((bytes) => sized(bytes))
  settle(segments, findQuietMerge)
  expect(segments).toEqual([sized(150e6), sized(150e6)])
})

test('a pause after every flush still rewrites each byte only a few times', () => {
  const segments: SegmentSize[] = []
  let rewritten = 0
  for (let flush = 0; flush < 1000; flush++) {
    segments.push(sized(1e6))
    rewritten += settle(segments, (sizes) => findQuietMerge(sizes) ?? findMerge(sizes))
  }
  expect(segments.length).toBeLessThan(10)
  expect(rewritten / 1e9).toBeLessThan(15)
})

test('while nobody searches, large merges wait until segments are many, and small ones go on', () => {
  const large = (count) => Array.from({ length: count }, () => sized(10e6))
  expect(findMerge(large(20))).toEqual({ start: 0, end: 4 })
  expect(findMerge(large(20), false)).toBeUndefined()
  expect(findMerge(large(33), false)).toEqual({ start: 0, end: 4 })
  expect(findMerge([...large(20), ...Array(4).fill(sized(1e6))], false)).toEqual({ start: 20, end: 24 })
})

test('a forced merge reaches the count asked for, and drops deletions', () => {
  const segments = [sized(9e6, 1), sized(5e6), sized(100), sized(100)]
  settle(segments, (current) => findForcedMerge(current, { maxSegments: 2 }))
  expect(segments).toEqual([sized(9e6), sized(5e6 + 200)])
})
