import { expect, test } from 'vitest'
import { runAtOnce } from '../tasks/slices.js'
import { collectScorers } from './collect.js'
import { BATCH_CAPACITY } from './scorer/batch.js'
import { PredicateScorer } from './scorer/constant.js'

test('matches that are denser than their scorer expected reach the collector whole, a batch at a time', () => {
  const docCount = 40_000
  const matches = (doc) => doc % 7 !== 3 || doc > 30_000
  const scorer = Object.assign(new PredicateScorer(docCount, matches, 1), { candidateCount: () => 1 })
  const leaves = [{ segment: { docCount, data: { nestedCount: 0 } } }]
  const batches = []
  const collect = ({ docs, count }) => batches.push([...docs.subarray(0, count)])
  runAtOnce(collectScorers({ leaves }, () => scorer, { enter() {}, collect }))
  expect(Math.max(...batches.map(({ length }) => length))).toBe(BATCH_CAPACITY)
  expect(batches.join()).toBe([...Array(docCount).keys()].filter(matches).join())
})
