// Writes the folder that every later release must open, with what this release answers on it. Run it once for each
// format version, after `npm run build`. A version that has been released is never written again.
import { cpSync, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { Engine } from '../dist/engine/engine.js'

const version = Number(process.argv[2])
const target = fileURLToPath(new URL(`../test/reliability/fixtures/format-${version}`, import.meta.url))
if (!version || existsSync(target)) throw new Error('Give the number of a format version that has no fixture yet.')

const WORDS = ['running', 'Café', 'green', 'tea', '茶葉', 'the', 'quick', 'fox']
const wordsOf = (number) => `${WORDS[number % 8]} ${WORDS[number % 5]} ${WORDS[number % 3]}`
const vectorOf = (number, dims) =>
  Array.from({ length: dims }, (_, place) => 1 + (((number + 1) ** 2 * (place + 3)) % 97))

/** For each field: its mapping, its value in a document, and a query that reads what was indexed of it. */
const numeric = (type, scale, options) => [
  { type, ...options },
  (n) => (n % 100) * scale,
  (name) => ({ range: { [name]: { gte: 90 * scale } } }),
]
const having = (kind, value) => (name) => ({ [kind]: { [name]: value } })
const FIELDS = {
  text: [
    { type: 'text', analyzer: 'stems', fields: { raw: { type: 'keyword' } } },
    wordsOf,
    having('match_phrase', 'run cafe'),
  ],
  keyword: [{ type: 'keyword' }, (n) => [WORDS[n % 8], WORDS[n % 3]], having('term', 'tea')],
  long: [{ type: 'long' }, (n) => `${2n ** 62n + BigInt(n)}`, having('term', `${2n ** 62n + 7n}`)],
  ...Object.fromEntries(['integer', 'short', 'byte'].map((type) => [type, numeric(type, 1)])),
  ...Object.fromEntries(['double', 'float', 'half_float'].map((type) => [type, numeric(type, 0.3)])),
  scaled_float: numeric('scaled_float', 0.25, { scaling_factor: 100 }),
  boolean: [{ type: 'boolean' }, (n) => n % 3 === 0, having('term', true)],
  date: [{ type: 'date' }, (n) => new Date(n * 1e9).toISOString(), having('range', { gte: '1975' })],
  date_nanos: [
    { type: 'date_nanos' },
    (n) => `2024-01-01T00:00:00.000000${100 + n}Z`,
    having('term', '2024-01-01T00:00:00.000000107Z'),
  ],
  ip: [{ type: 'ip' }, (n) => (n % 2 ? `192.0.2.${n % 256}` : `2001:db8::${n}`), having('term', '192.0.2.0/28')],
  binary: [{ type: 'binary', doc_values: true }, (n) => btoa(`bytes ${n}`), (field) => ({ exists: { field } })],
  flattened: [{ type: 'flattened' }, (n) => ({ a: { b: WORDS[n % 8] } }), () => ({ term: { 'flattened.a.b': 'fox' } })],
  alias: [{ type: 'alias', path: 'keyword' }, () => undefined, having('prefix', 'qu')],
  search_as_you_type: [
    { type: 'search_as_you_type' },
    wordsOf,
    () => ({ match_bool_prefix: { 'search_as_you_type._2gram': 'green te' } }),
  ],
  completion: [{ type: 'completion' }, (n) => ({ input: wordsOf(n), weight: n }), (field) => ({ exists: { field } })],
  geo_point: [
    { type: 'geo_point' },
    (n) => [n % 180, n % 90],
    () => ({ geo_distance: { distance: '500km', geo_point: [9, 9] } }),
  ],
  dense_vector: [
    { type: 'dense_vector', dims: 4 },
    (n) => vectorOf(n, 4),
    (field) => ({ knn: { field, query_vector: vectorOf(7, 4) } }),
  ],
  nested: [
    { type: 'nested' },
    (n) => [{ size: n }, { size: n + 1 }],
    (path) => ({ nested: { path, query: { term: { 'nested.size': 8 } } } }),
  ],
}

const folder = mkdtempSync(join(tmpdir(), 'limber-fixture-'))
const engine = await Engine.open({ folder })
const mapFields = (pick) => Object.fromEntries(Object.entries(FIELDS).map(([name, parts]) => [name, pick(parts)]))

async function send(method, path, content) {
  const body = Array.isArray(content)
    ? content.map((line) => `${JSON.stringify(line)}\n`).join('')
    : JSON.stringify(content)
  const reply = await engine.handle({ method, path, body })
  if (reply.status >= 300 || reply.body.includes('"errors":true')) throw new Error(reply.body.slice(0, 2000))
  return JSON.parse(reply.body)
}

function write(index, from, to, documentOf) {
  const numbers = Array.from({ length: to - from }, (_, place) => from + place)
  const linesOf = (n) => [{ index: { _id: n, routing: n % 7 ? undefined : 'seventh' } }, documentOf(n)]
  return send('POST', `/${index}/_bulk?refresh`, numbers.flatMap(linesOf))
}

const analysis = {
  analyzer: { stems: { tokenizer: 'standard', filter: ['lowercase', 'asciifolding', 'porter_stem'] } },
}
const everyField = (n) => mapFields(([, valueFor]) => valueFor(n))
await send('PUT', '/_component_template/part', { template: { settings: { number_of_replicas: 0 } } })
await send('PUT', '/_index_template/logs', { index_patterns: ['log-*'], composed_of: ['part'] })
await send('PUT', '/_cluster/settings', { persistent: { 'action.auto_create_index': 'false' } })
await send('PUT', '/every', {
  settings: { analysis },
  mappings: { properties: mapFields(([mapping]) => mapping) },
  aliases: { yes: { filter: { term: { boolean: true } } } },
})
// Enough for postings of several blocks, and for a graph. Some deletions are committed, and the last writes are in the log.
await write('every', 0, 400, everyField)
await send('DELETE', '/every/_doc/3')
await send('PUT', '/graph', { mappings: { properties: { vector: { type: 'dense_vector', dims: 32 } } } })
await write('graph', 0, 2000, (n) => ({ vector: vectorOf(n % 89, 32).with(n % 32, n % 101) }))
// A merge copies runs of 4 MB and more as they are, so the first segment gets two. A second segment follows it.
await send('PUT', '/runs', {
  mappings: { properties: { padding: { enabled: false }, short: { type: 'keyword', ignore_above: 3 } } },
})
const padded = (n) => ({ padding: `page ${n} `.repeat(15_000), short: WORDS[n % 8] })
for (const first of [10, 50]) {
  await write('runs', first, first + 40, padded)
  await send('POST', '/runs/_flush')
}
await send('POST', '/runs/_forcemerge?max_num_segments=1')
await send('PUT', `/runs/_doc/versioned?version=${2n ** 62n}&version_type=external&refresh`, { short: 'ignored' })
await send('PUT', '/_template/old', { index_patterns: ['old-*'], order: 2 })
await send('PUT', '/closed')
await send('POST', '/closed/_close')
await send('POST', '/_flush')
await write('every', 398, 410, (n) => ({ ...everyField(n), added_later: n }))
await send('DELETE', '/every/_doc/5?refresh')

const searched =
  '_search?filter_path=hits.total,hits.hits._id,hits.hits._score,hits.hits.sort,aggregations,suggest.*.options.text'
const questions = [
  ...Object.entries(FIELDS).map(([name, [, , queryOn]]) => [`/every/${searched}`, { size: 3, query: queryOn(name) }]),
  [
    `/yes/${searched}`,
    { size: 3, sort: [{ 'text.raw': 'desc' }, 'date'], aggs: { words: { terms: { field: 'keyword' } } } },
  ],
  [`/every/${searched}`, { suggest: { start: { prefix: 'gre', completion: { field: 'completion' } } } }],
  [`/graph/${searched}`, { knn: { field: 'vector', query_vector: vectorOf(5, 32), k: 3, num_candidates: 50 } }],
  ...['10', '49', '50', '89', 'versioned'].map((id) => [`/runs/_doc/${id}?_source=short&stored_fields=_ignored`]),
  ['/_template'],
  ['/_cat/indices?format=json&h=index,status'],
  ...['/every/_doc/7', '/every/_doc/399', '/every/_count', '/every', '/_index_template', '/_cluster/settings'].map(
    (path) => [path],
  ),
]
const answers = []
for (const [path, body] of questions)
  answers.push(JSON.stringify({ path, body, answer: await send('GET', path, body) }))
cpSync(folder, target, { recursive: true, filter: (path) => !path.endsWith('.lock') })
writeFileSync(`${target}.jsonl`, `${answers.join('\n')}\n`)
await engine.close()
rmSync(folder, { recursive: true })
