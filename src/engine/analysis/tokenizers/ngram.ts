import type { Options } from '../../json/options.js'
import type { Token } from '../analyzer.js'
import { type GramSizes, visitGrams } from '../grams.js'
import { createToken, type Tokenizer } from '../parts.js'
import { readWords } from '../word-lists.js'
import { isWhitespace, keywordTokenizer, runTokenizer } from './character-runs.js'

type CharacterTest = (codePoint: number) => boolean

const matching =
  (pattern: RegExp): CharacterTest =>
  (codePoint) =>
    pattern.test(String.fromCodePoint(codePoint))

const CHARACTER_CLASSES = new Map<string, CharacterTest>([
  ['letter', matching(/\p{L}/u)],
  ['digit', matching(/\p{Nd}/u)],
  ['whitespace', isWhitespace],
  ['punctuation', matching(/\p{P}/u)],
  ['symbol', matching(/\p{S}/u)],
])

/** Each gram has a position of its own. */
export function ngramTokenizer(options: Options, sizes: GramSizes): Tokenizer {
  const tests = readCharacterTests(options)
  const words =
    tests.length === 0 ? keywordTokenizer : runTokenizer((codePoint) => tests.some((test) => test(codePoint)), Infinity)
  return {
    maxLength: sizes.max * 2,
    tokenize(text) {
      const tokens: Token[] = []
      for (const { term, start: base } of words.tokenize(text)) {
        visitGrams(term, sizes, (start, end) =>
          tokens.push(createToken(text, base + start, base + end, tokens.length, 'word')),
        )
      }
      return tokens
    },
  }
}

function readCharacterTests(options: Options): CharacterTest[] {
  const custom = options.string('custom_token_chars')
  return (readWords(options, 'token_chars') ?? []).map((spelling) => {
    const name = spelling.trim().toLowerCase()
    const test = CHARACTER_CLASSES.get(name)
    if (test) return test
    if (name !== 'custom')
      throw options.error(`takes [${[...CHARACTER_CLASSES.keys()].join(', ')}, custom] in [token_chars], not [${name}]`)
    if (custom === undefined) throw options.error('requires [custom_token_chars] for the token type [custom]')
    return (codePoint) => custom.includes(String.fromCodePoint(codePoint))
  })
}
