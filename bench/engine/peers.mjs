// Prints, as JSON, one library's times on WordNet in this process: peers.mjs NAME
import { wordnetDocuments } from '../../scripts/wordnet.mjs'
import { median, millisecondsOf } from './statistics.mjs'
import { randomSource, wordSource } from './workloads.mjs'

const SIZE = 10
const MEASURED = 300
const WARM_UP_MS = 2000

// Each builds an index of both text fields, and gives the searches that it has. Each search returns the ten best
// documents, whole. None stems or drops stop words.
const libraries = {
  async Limber() {
    const { connect, defineIndex, field } = await import('../../dist/index.js')
    return async (documents) => {
      const fields = { word: field.text(), definition: field.text(), part: field.keyword() }
      const index = (await connect('memory:')).index(defineIndex('wordnet', fields))
      await index.ensure()
      await index.bulk(documents, { refresh: true })
      const find = async (query) => (await index.search({ query })).hits.hits
      const match = (definition) => ({ match: { definition } })
      return {
        word: (word) => find(match(word)),
        or: (pair) => find(match(pair.join(' '))),
        and: (pair) => find(match({ query: pair.join(' '), operator: 'and' })),
        phrase: (pair) => find({ match_phrase: { definition: pair.join(' ') } }),
        prefix: (prefix) => find({ match_phrase_prefix: { definition: { query: prefix, max_expansions: 1000 } } }),
        typo: (query) => find(match({ query, fuzziness: 1 })),
        filter: (word) => find({ bool: { must: match(word), filter: { term: { part: 'verb' } } } }),
        facets: async (word) =>
          (await index.search({ query: match(word), aggs: { parts: { terms: { field: 'part' } } } })).hits.hits,
      }
    }
  },

  async MiniSearch() {
    const { default: MiniSearch } = await import('minisearch')
    return (documents) => {
      const index = new MiniSearch({ fields: ['word', 'definition'], storeFields: ['word', 'definition', 'part'] })
      index.addAll(documents.map((document, id) => ({ id, ...document })))
      const find = (text, options) => index.search(text, { fields: ['definition'], ...options }).slice(0, SIZE)
      return {
        word: (word) => find(word),
        or: (pair) => find(pair.join(' ')),
        and: (pair) => find(pair.join(' '), { combineWith: 'AND' }),
        prefix: (prefix) => find(prefix, { prefix: true }),
        typo: (word) => find(word, { fuzzy: 1 }),
        filter: (word) => find(word, { filter: ({ part }) => part === 'verb' }),
      }
    }
  },

  async Orama() {
    const { create, insertMultiple, search } = await import('@orama/orama')
    return async (documents) => {
      const index = create({ schema: { word: 'string', definition: 'string', part: 'enum' }, sort: { enabled: false } })
      await insertMultiple(index, documents)
      const find = (term, options) => search(index, { term, properties: ['definition'], limit: SIZE, ...options }).hits
      return {
        word: (word) => find(word),
        or: (pair) => find(pair.join(' ')),
        and: (pair) => find(pair.join(' '), { threshold: 0 }),
        prefix: (prefix) => find(prefix),
        typo: (word) => find(word, { tolerance: 1 }),
        filter: (word) => find(word, { where: { part: { eq: 'verb' } } }),
        facets: (word) => find(word, { facets: { part: {} } }),
      }
    }
  },

  async FTS5() {
    const { default: Database } = await import('better-sqlite3')
    return (documents) => {
      const database = new Database(':memory:')
      database.exec('CREATE VIRTUAL TABLE wordnet USING fts5(word, definition, part)')
      const insert = database.prepare('INSERT INTO wordnet VALUES (@word, @definition, @part)')
      database.transaction(() => documents.map((document) => insert.run(document)))()
      const best = database.prepare(`SELECT * FROM wordnet WHERE wordnet MATCH ? ORDER BY rank LIMIT ${SIZE}`)
      const parts = database.prepare('SELECT part, count(*) FROM wordnet WHERE wordnet MATCH ? GROUP BY part')
      const find = (expression) => best.all(`definition: (${expression})`)
      return {
        word: (word) => find(`"${word}"`),
        or: ([first, second]) => find(`"${first}" OR "${second}"`),
        and: ([first, second]) => find(`"${first}" AND "${second}"`),
        phrase: (pair) => find(`"${pair.join(' ')}"`),
        prefix: (prefix) => find(`"${prefix}"*`),
        filter: (word) => best.all(`definition: "${word}" AND part: verb`),
        facets: (word) => parts.all(`definition: "${word}"`) && find(`"${word}"`),
      }
    }
  },
}

const entries = wordnetDocuments()
const documents = entries.map(({ word, definition, part }) => ({ word, definition, part }))
const KINDS = {
  word: ['One word', (words) => words.word()],
  or: ['Two words, or', (words) => words.pair()],
  and: ['Two words, and', (words) => words.pair()],
  phrase: ['Phrase', (words) => words.neighbours()],
  prefix: ['Prefix', (words) => words.word().slice(0, 4)],
  typo: ['Typo', (words) => words.typo()],
  filter: ['Word and filter', (words) => words.word()],
  facets: ['Word and facets', (words) => words.word()],
}

const build = await libraries[process.argv[2]]()
const began = performance.now()
const searches = await build(documents)
const times = { 'Building the index': performance.now() - began }
for (const [kind, search] of Object.entries(searches)) {
  const [label, draw] = KINDS[kind]
  const [warming, measured] = [1, 2].map((seed) => wordSource(randomSource(seed), entries))
  for (const end = performance.now() + WARM_UP_MS; performance.now() < end; ) await search(draw(warming))
  const runs = []
  let found = 0
  for (const input of Array.from({ length: MEASURED }, () => draw(measured))) {
    runs.push(await millisecondsOf(async () => (found += Math.sign((await search(input)).length))))
  }
  if (found < MEASURED / 2) throw new Error(`"${label}" found something only ${found} times in ${MEASURED}`)
  times[label] = median(runs)
}
console.log(JSON.stringify(times))
