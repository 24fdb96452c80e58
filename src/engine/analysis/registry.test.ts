import { expect, test } from 'vitest'
import { Analyzers, builtInAnalyzer } from './registry.js'

const terms = (analyzer, text) => analyzer.analyze(text).tokens.map((token) => token.term)

test.each([
  [
    "don't U.S.A. a:b a.1 1,000.5 __init__ _",
    "don't<ALPHANUM> u.s.a<ALPHANUM> a:b<ALPHANUM> a<ALPHANUM> 1<NUM> 1,000.5<NUM> __init__<ALPHANUM>",
  ],
  [
    'tea🍵 👍🏽 👩\u200d👧 🇩🇪 #\ufe0f\u20e3 ©',
    'tea<ALPHANUM> 🍵<EMOJI> 👍🏽<EMOJI> 👩\u200d👧<EMOJI> 🇩🇪<EMOJI> #\ufe0f\u20e3<EMOJI> ©<EMOJI>',
  ],
  [
    '中文ひらカタカナ한국 ชาเขียว',
    '中<IDEOGRAPHIC> 文<IDEOGRAPHIC> ひ<HIRAGANA> ら<HIRAGANA> カタカナ<KATAKANA> 한국<HANGUL> ชาเขียว<SOUTHEAST_ASIAN>',
  ],
  ['צה"ל İSTANBUL ΟΔΟΣ cafe\u0301', 'צה"ל<ALPHANUM> istanbul<ALPHANUM> οδοσ<ALPHANUM> cafe\u0301<ALPHANUM>'],
])('the standard analyzer splits %s as Elasticsearch does', (text, expected) => {
  const { tokens } = builtInAnalyzer('standard').analyze(text)
  expect(tokens.map((token) => token.term + token.type).join(' ')).toBe(expected)
})

test('the english analyzer stems as Lucene does', () => {
  const words =
    'caresses ponies agreed feed hopping filing falling happy sky relational conformably archaeology hopefulness electrical adoption opinion controlling rate cease yyyy sayings dogs’s ies'
  expect(terms(builtInAnalyzer('english'), words).join(' ')).toBe(
    'caress poni agre feed hop file fall happi sky relat conform archaeolog hope electr adopt opinion control rate ceas yyyi sai dog i',
  )
})

test('a long word is cut at 255 characters', () => {
  expect(terms(builtInAnalyzer('standard'), 'a'.repeat(600)).map((term) => term.length)).toEqual([255, 255, 90])
})

test('a removed word keeps its position, at the end too', () => {
  const { tokens, positionCount } = builtInAnalyzer('stop').analyze('the owl of the')
  expect([tokens.map((token) => token.position), positionCount]).toEqual([[1], 4])
})

test('settings configure analyzers and the defaults', () => {
  const analyzers = new Analyzers({
    analyzer: {
      default: { type: 'standard', stopwords: 'a, b', max_token_length: '3' },
      default_search: { tokenizer: 'whitespace', filter: ['lowercase'] },
    },
  })
  expect(terms(analyzers.default, 'A b Cdefg')).toEqual(['cde', 'fg'])
  expect(terms(analyzers.defaultSearch, 'A b-C')).toEqual(['a', 'b-c'])
})

test.each([
  [{ analyzer: { mine: { type: 'no_such_type' } } }, '[no_such_type]'],
  [{ analyzer: { mine: { type: 'stop', stopwords: '_thai_' } } }, '[_thai_]'],
  [{ analyzer: { mine: { type: 'stop', stopwords_path: 'words.txt' } } }, '[stopwords_path]'],
  [{ filter: { mine: { type: 'lowercase', language: 'turkish' } } }, '[language]'],
])('refuses %j by name', (settings, name) => {
  expect(() => new Analyzers(settings)).toThrow(name)
})
