import { expect, test } from 'vitest'
import { sentences, words } from './boundaries.js'

function pieces(text, boundaries) {
  const found = []
  for (let start = 0; start < text.length; start = boundaries.after(start)) {
    found.push(text.slice(start, boundaries.after(start)))
  }
  return found.join('|')
}

test.each([
  'Dr. |Owl wrote 3.5 pages. then left',
  'It left.  |then came',
  'Why?" |he asked',
  '好。|很好',
  'He won. |(So did I)',
])('the sentences are %j', (expected) => {
  const text = expected.replaceAll('|', '')
  expect(pieces(text, sentences(text))).toBe(expected)
})

test('a first question starts from a period before a symbol, as in Java', () => {
  const text = 'rank etc.); they left'
  expect(text.slice(sentences(text).before(text.length - 1))).toBe('.); they left')
})

test.each(["well-known|,| |don't|  |$1,000.50| |5%", '中文|カカ|a'])('the words are %j', (expected) => {
  const text = expected.replaceAll('|', '')
  expect(pieces(text, words(text))).toBe(expected)
})
