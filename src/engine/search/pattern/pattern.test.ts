import { describe, expect, test } from 'vitest'
import { Random, seeds } from '../../../../test/support/random.js'
import { ByteStrings } from '../../bytes/byte-strings.js'
import { compareUtf8 } from '../../bytes/utf8.js'
import { acceptsTerm, type TermAutomaton, TermDictionary } from '../../segment/term-dictionary.js'
import { LevenshteinAutomaton } from './levenshtein.js'
import { regexpAutomaton } from './regexp.js'
import { wildcardAutomaton } from './wildcard.js'

// The last two share their first three bytes, so a shared prefix can end inside a character.
const LETTERS = ['a', 'b', 'c', 'é', '🍵', '🍰']

const drawWord = (random: Random, longest: number) =>
  random.list(random.between(0, longest), () => random.pickSkewed(LETTERS)).join('')

function dictionaryOf(words: string[]) {
  const terms = [...new Set(words)].sort(compareUtf8)
  const strings = new ByteStrings()
  for (const term of terms) strings.push(Buffer.from(term), 0, Buffer.byteLength(term))
  return { terms, dictionary: new TermDictionary(strings.toData()) }
}

function accepted(dictionary: TermDictionary, automaton: TermAutomaton) {
  const terms: string[] = []
  dictionary.intersect(automaton, (ordinal) => terms.push(dictionary.term(ordinal)))
  return terms
}

/** The textbook table. */
function editDistance(left: string[], right: string[], transpositions: boolean) {
  const table = Array.from({ length: left.length + 1 }, (_, row) =>
    Array.from({ length: right.length + 1 }, (_, column) => row + column),
  )
  for (let row = 1; row <= left.length; row++) {
    for (let column = 1; column <= right.length; column++) {
      const swapped =
        transpositions &&
        row > 1 &&
        column > 1 &&
        left[row - 1] === right[column - 2] &&
        left[row - 2] === right[column - 1]
      table[row][column] = Math.min(
        table[row - 1][column] + 1,
        table[row][column - 1] + 1,
        table[row - 1][column - 1] + Number(left[row - 1] !== right[column - 1]),
        swapped ? table[row - 2][column - 2] + 1 : Infinity,
      )
    }
  }
  return table[left.length][right.length]
}

function drawRegexp(random: Random, depth: number): string {
  if (depth === 0) return random.pick([...LETTERS, '.', '[ab]', '[^a]', '[a-c]', '\\w'])
  const inner = () => drawRegexp(random, depth - 1)
  return random.pick([
    () => inner() + inner(),
    () => `(${inner()}|${inner()})`,
    () => `(${inner()})${random.pick(['*', '+', '?', '{2}', '{1,3}', '{2,}'])}`,
  ])()
}

describe.each(seeds(6))('seed %i', (seed) => {
  const random = new Random(seed)
  const { terms, dictionary } = dictionaryOf(random.list(1500, () => drawWord(random, 8)))

  test('the Levenshtein automaton agrees with the table of edits', () => {
    for (let round = 0; round < 25; round++) {
      const word = [...drawWord(random, 8)]
      const maxEdits = random.between(1, 2)
      const prefixLength = Math.min(word.length, random.pick([0, 0, 1, 3]))
      const transpositions = random.chance(0.6)
      const automaton = new LevenshteinAutomaton(word.join(''), maxEdits, prefixLength, transpositions)
      const actual: string[] = []
      dictionary.intersect(automaton, (ordinal, state, length) =>
        actual.push(`${dictionary.term(ordinal)} ${automaton.distance(state, length)}`),
      )

      const expected = terms
        .filter((term) => term.startsWith(word.slice(0, prefixLength).join('')))
        .flatMap((term) => {
          const distance = editDistance(word.slice(prefixLength), [...term].slice(prefixLength), transpositions)
          return distance <= maxEdits ? `${term} ${distance}` : []
        })
      expect(actual, word.join('')).toEqual(expected)
    }
  })

  test("regular expressions agree with JavaScript's, with intersection and complement too", () => {
    for (let round = 0; round < 30; round++) {
      const [left, right] = [drawRegexp(random, 3), drawRegexp(random, 2)]
      const [leftTwin, rightTwin] = [left, right].map((pattern) => new RegExp(`^(?:${pattern})$`, 'u'))
      expect(accepted(dictionary, regexpAutomaton(left)), left).toEqual(terms.filter((term) => leftTwin.test(term)))
      const difference = terms.filter((term) => leftTwin.test(term) && !rightTwin.test(term))
      expect(accepted(dictionary, regexpAutomaton(`(${left})&~(${right})`))).toEqual(difference)
    }
  })

  test('wildcards agree with the same pattern as a regular expression', () => {
    for (let round = 0; round < 30; round++) {
      const pattern = random.list(random.between(0, 5), () => random.pick([...LETTERS, '*', '*', '?'])).join('')
      const twin = new RegExp(`^${pattern.replaceAll('?', '.').replaceAll('*', '.*')}$`, 'u')
      expect(accepted(dictionary, wildcardAutomaton(pattern)), pattern).toEqual(terms.filter((term) => twin.test(term)))
    }
  })
})

test.each(seeds(12))('walking the terms finds what trying each would (seed %i)', (seed) => {
  const random = new Random(seed)
  // Some share the first bytes of their UTF-8, and "a", "A" and "!" share a bit in an automaton's next characters.
  const characters = [...'abcA!éè茶荶🍵🍶']
  const drawTerm = () => random.list(random.below(8), () => random.pickSkewed(characters)).join('')
  const { terms, dictionary } = dictionaryOf(random.list([0, 1, 20, 1500][seed % 4], drawTerm))
  for (let round = 0; round < 60; round++) {
    const automaton = new LevenshteinAutomaton(
      drawTerm(),
      random.between(1, 2),
      random.pick([0, 0, 2]),
      random.chance(0.7),
    )
    expect(accepted(dictionary, automaton)).toEqual(terms.filter((term) => acceptsTerm(automaton, term)))
  }
})

test('an interval takes any leading zeros, unless its ends have one width', () => {
  const numbers = Array.from({ length: 1300 }, (_, number) => String(number))
  expect(numbers.filter((number) => acceptsTerm(regexpAutomaton('<7-1204>'), number))).toEqual(numbers.slice(7, 1205))
  expect(['007', '7', '07'].map((term) => acceptsTerm(regexpAutomaton('<7-12>'), term))).toEqual([true, true, true])
  expect(['007', '7', '07'].map((term) => acceptsTerm(regexpAutomaton('<07-12>'), term))).toEqual([false, false, true])
})

test('a pattern that makes other engines backtrack for ever needs only a few states', () => {
  expect(acceptsTerm(regexpAutomaton('(a+)+b', { maxStates: 5 }), 'a'.repeat(100_000))).toBe(false)
})

test.each([
  ['(ab', "expected ')' at position 3"],
  ['a{3,1}', 'out of order'],
  ['[b-a]', 'invalid range'],
  ['a\\q', 'invalid character class \\q'],
])('%s is refused with its reason', (pattern, reason) => {
  expect(() => regexpAutomaton(pattern)).toThrow(reason)
})
