import { expect, test } from 'vitest'
import { Random, seeds } from '../../../test/support/random.js'
import { ByteStrings } from '../bytes/byte-strings.js'
import { compareUtf8 } from '../bytes/utf8.js'
import { LevenshteinAutomaton } from '../search/pattern/levenshtein.js'
import { acceptsTerm, TermDictionary } from './term-dictionary.js'

// Some share the first bytes of their UTF-8, and "a", "A" and "!" share a bit in an automaton's next characters.
const CHARACTERS = [...'abcA!éè茶荶🍵🍶']

test.each(seeds(12))('walking the terms finds what trying each would (seed %i)', (seed) => {
  const random = new Random(seed)
  const drawTerm = () => random.list(random.below(8), () => random.pickSkewed(CHARACTERS)).join('')
  const terms = [...new Set(random.list([0, 1, 20, 1500][seed % 4], drawTerm))].sort(compareUtf8)
  const strings = new ByteStrings()
  for (const term of terms) strings.push(Buffer.from(term), 0, Buffer.byteLength(term))
  const dictionary = new TermDictionary(strings.toData())
  for (let round = 0; round < 60; round++) {
    const automaton = new LevenshteinAutomaton(
      drawTerm(),
      random.between(1, 2),
      random.pick([0, 0, 2]),
      random.chance(0.7),
    )
    const found = []
    dictionary.intersect(automaton, (ordinal) => found.push(terms[ordinal]))
    expect(found).toEqual(terms.filter((term) => acceptsTerm(automaton, term)))
  }
})
