import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { afterAll, beforeAll, expect, inject, test } from 'vitest'
import { wordnetDocuments } from '../../scripts/wordnet.mjs'
import { ANALYZERS } from '../../src/engine/analysis/catalogue.js'
import { Analyzers } from '../../src/engine/analysis/registry.js'
import { SNOWBALL_STEMMERS, STEMMERS } from '../../src/engine/analysis/stemmers/registry.js'
import { CHAINS, drawMarkup, SENTENCES } from '../support/analysis-samples.js'
import { Random } from '../support/random.js'
import { embeddedServer, realServer } from './differential/server.js'

// OpenSearch is the reference: it has the same Lucene, and the module of analyzers that the Elasticsearch build lacks.

const url = inject('opensearch')
const index = `analysis-${process.pid}`
const real = realServer(url)
const { server: ours, close } = await embeddedServer()

const texts = wordnetDocuments().flatMap(({ word, synonyms, definition }) => [word, ...synonyms, definition])
const WORDS: string[] = [...new Set<string>(texts.flatMap((text) => text.toLowerCase().split(/[\s";,()]+/)))].filter(
  Boolean,
)
const random = new Random(1)
// WordNet is English. So the starts of its words are also given every ending that a Snowball stemmer knows.
const library = readFileSync(createRequire(import.meta.url).resolve('snowball-stemmers'), 'utf8')
const ENDINGS = [
  ...new Set(
    [...library.matchAll(/new Among\(("[^"]+(?<!\\)")/g)].map(([, literal]) => JSON.parse(literal).toLowerCase()),
  ),
  ...'erin erinnen ln lns cateur ficatrice ième teuse trice ualisation nnelle inage ète eses ces ë ï ß ae ё'.split(' '),
]
const RUSSIAN_STARTS = ['бег', 'красив', 'ёл', 'стро', 'возможн', 'чита']
const INFLECTED = [...ENDINGS, ...ENDINGS, ...ENDINGS, ...ENDINGS].map((ending) => {
  const start = /[а-яё]/.test(ending) ? random.pick(RUSSIAN_STARTS) : random.pick(WORDS).slice(0, random.between(1, 8))
  return start.toLowerCase() + ending + (random.chance(0.2) ? random.pick(['s', 'e', 'en', 'ment', 'x']) : '')
})
const SAMPLE = [...INFLECTED, ...SENTENCES].join(' ')
const VOCABULARY = `${WORDS.join(' ')} ${SAMPLE}`
// No analyzer looks across a space, so this is all of WordNet as it is written, capitals and punctuation included.
const WRITTEN = `${[...new Set(texts.flatMap((text) => text.split(' ')))].join(' ')} ${SAMPLE}`

// The `ik_` analyzers only stand in for a plugin, and have no reference.
const analyzerNames = [...ANALYZERS.keys()].filter((name) => !name.startsWith('ik_'))
const stemmers = [...STEMMERS.keys()].map((language) => ({ type: 'stemmer', language }))
// These are the same stemmers under other names.
const aliases = [
  { type: 'porter_stem' },
  ...[...SNOWBALL_STEMMERS.keys()].map((name) => ({
    type: 'snowball',
    language: name[0].toUpperCase() + name.slice(1),
  })),
]

beforeAll(async () => {
  const created = await real({
    method: 'PUT',
    path: `/${index}`,
    body: { settings: { 'analyze.max_token_count': 1e6 } },
  })
  expect(created.status).toBe(200)
})
afterAll(() => Promise.all([real({ method: 'DELETE', path: `/${index}` }), close()]))

/** The real server's tokens that differ from these, beside them. Plain `JSON.parse` keeps this quick. */
async function differences(chain: object, text: string, tokens) {
  const body = JSON.stringify({ ...chain, text })
  const headers = { 'content-type': 'application/json', 'accept-encoding': 'identity' }
  const expected = (await (await fetch(`${url}/${index}/_analyze`, { method: 'POST', headers, body })).json()).tokens
  expect(expected.length).toBeGreaterThan(0)
  const differing = expected.flatMap(({ token, start_offset, end_offset, position, type }, place) => {
    const own = tokens[place]
    const agrees =
      own?.term === token &&
      own.start === start_offset &&
      own.end === end_offset &&
      own.position === position &&
      own.type === type
    return agrees ? [] : [`${text.slice(start_offset, end_offset)}: real ${token}, ours ${own?.term}`]
  })
  return { extra: tokens.length - expected.length, count: differing.length, first: differing.slice(0, 30).join('; ') }
}

const NONE = { extra: 0, count: 0, first: '' }

test.each(analyzerNames)('the %s analyzer agrees on all of WordNet', async (analyzer) => {
  const { tokens } = new Analyzers(undefined).get(analyzer).analyze(WRITTEN)
  expect(await differences({ analyzer }, WRITTEN, tokens)).toEqual(NONE)
})

async function compareFilter(filter: object, text: string) {
  const analyzers = new Analyzers({
    filter: { filter },
    analyzer: { own: { tokenizer: 'whitespace', filter: ['filter'] } },
  })
  const { tokens } = analyzers.get('own').analyze(text)
  expect(await differences({ tokenizer: 'whitespace', filter: [filter] }, text, tokens)).toEqual(NONE)
}

test.each(stemmers)('the $language stemmer agrees on all of WordNet', (filter) => compareFilter(filter, VOCABULARY))
test.each(aliases)('%j picks the same stemmer', (filter) => compareFilter(filter, SAMPLE))

async function compareAnswers(body: object) {
  const step = { method: 'POST', path: '/_analyze', body }
  const [expected, actual] = await Promise.all([real(step), ours(step)])
  const lines = ({ body: answer }) =>
    answer.tokens?.map((token) => Object.values(token).join(' | ')) ?? answer.error.reason
  expect(lines(actual), JSON.stringify(body)).toEqual(lines(expected))
}

test.each(CHAINS.map((chain) => [JSON.stringify(chain), chain]))('%s agrees on other scripts', async (_name, chain) => {
  for (const text of [...SENTENCES, SENTENCES.slice(8, 10)]) await compareAnswers({ ...chain, text })
})

test('html_strip agrees on drawn markup', async () => {
  for (let count = 0; count < 500; count++) {
    const filter = { type: 'html_strip', escaped_tags: random.pick([[], [], ['b', 'br']]) }
    await compareAnswers({
      tokenizer: random.pick(['keyword', 'whitespace']),
      char_filter: [filter],
      text: drawMarkup(random),
    })
  }
})
