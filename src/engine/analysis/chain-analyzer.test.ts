import { expect, test } from 'vitest'
import { Random, seeds } from '../../../test/support/random.js'
import { Analyzers } from './registry.js'

const ASCII = [...'aabZ19__ .,:;\'"-\n', ' the ', ' Running', "'s", 'ies ', 'a'.repeat(250), '_'.repeat(250)]
const OTHER = [...'é’İ中ก👍\u0301\u3000']

const analyzers = new Analyzers({ analyzer: { short: { type: 'standard', max_token_length: 3 } } })
const NAMES = ['standard', 'simple', 'whitespace', 'stop', 'keyword', 'english', 'french', 'german', 'short']

function emitted(analyzer, text) {
  const bytes = Buffer.from(`x${text}x`)
  const terms = []
  const addTerm = (term, start, end, position) => terms.push(`${position} ${Buffer.from(term.subarray(start, end))}`)
  const positionCount = analyzer.emitTerms(bytes, 1, bytes.length - 1, { addTerm })
  return { terms, positionCount }
}

function analyzed(analyzer, text) {
  const { tokens, positionCount } = analyzer.analyze(text)
  return { terms: tokens.map(({ position, term }) => `${position} ${term}`), positionCount }
}

test.each(seeds(5))('bytes give the terms that text gives (seed %i)', (seed) => {
  const random = new Random(seed)
  for (let round = 0; round < 100; round++) {
    const otherShare = random.pick([0, 0.02, 0.3])
    const length = round === 0 ? 3000 : random.below(40)
    const text = random.list(length, () => random.pick(random.chance(otherShare) ? OTHER : ASCII)).join('')
    for (const name of NAMES) expect(emitted(analyzers.get(name), text)).toEqual(analyzed(analyzers.get(name), text))
  }
})

test('the term cache stays right when it overflows', () => {
  const text = Array.from({ length: 140_000 }, (_, number) => `w${number}ings`).join(' ')
  const english = analyzers.get('english')
  expect(emitted(english, text).terms.join()).toBe(analyzed(english, text).terms.join())
})
