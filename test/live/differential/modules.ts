import { drawAnalysis } from './analyzers.js'
import { type Draw, queryText, type Scenario } from './scenario.js'
import { SCRIPTED_MAPPINGS, scriptedValues, TAGS } from './scripted-fields.js'
import { condition, numberScript, script, textExpression, updateScript } from './scripts.js'
import type { Step } from './server.js'
import type { World } from './world.js'

// What the build of Elasticsearch lacks, and OpenSearch has: analysis, Painless, the by-query calls and two field types.

const DOC_COUNT = 30

const indexOf = (world: World) => `${world.index}-modules`

const PROPERTIES = {
  stock: { type: 'text', analyzer: 'stock' },
  drawn: { type: 'text', analyzer: 'drawn' },
  synonyms: { type: 'text', analyzer: 'plain', search_analyzer: 'synonyms' },
  typed: { type: 'search_as_you_type' },
  serial: { type: 'integer' },
  ...SCRIPTED_MAPPINGS,
  parts: { type: 'nested', properties: { size: { type: 'integer' }, colour: { type: 'keyword' } } },
}

function document(world: World, serial: number) {
  const { random } = world
  const text = world.text(1, 12)
  const parts = () => random.list(random.below(4), () => ({ size: random.below(12), colour: random.pick(TAGS) }))
  return { serial, stock: text, drawn: text, synonyms: text, typed: text, ...scriptedValues(world, { parts }) }
}

function textQuery(world: World) {
  const { random } = world
  const field = random.pick(['stock', 'drawn', 'drawn', 'synonyms', 'synonyms'])
  const query = `${world.text(0, 2)} ${random.pick([world.anyWord(), 'lap top', 'laptop', 'night light', 'mouse'])}`
  const begun = query.slice(0, query.length - (/[a-z]{3}$/.test(query) ? random.below(3) : 0))
  const words = world.some({ operator: ['and'], minimum_should_match: ['2', '60%'] })
  const phrases = world.some({ auto_generate_synonyms_phrase_query: [false] })
  return random.pick([
    { match: { [field]: { query, ...words, ...phrases } } },
    { match_phrase: { [field]: { query, ...world.some({ slop: [2] }) } } },
    { match_phrase_prefix: { [field]: { query: begun, ...world.some({ slop: [1, 2] }) } } },
    { match_bool_prefix: { [field]: { query: begun, ...words } } },
    { multi_match: { query, fields: [field, 'stock^2'], type: random.pick(['best_fields', 'most_fields']), ...words } },
    { multi_match: { query: begun, type: 'bool_prefix', fields: ['typed', 'typed._2gram', 'typed._3gram'] } },
    { simple_query_string: { query, fields: [field], ...phrases } },
    { query_string: { query, default_field: field, ...world.some({ default_operator: ['and'] }) } },
  ])
}

const filter = (world: World) =>
  world.random.pick([
    { term: { tags: world.random.pick(TAGS) } },
    { range: { count: { gte: world.random.below(9) } } },
    { range: { cents: { lt: world.random.below(9) } } },
    { script: { script: script(condition(world)) } },
  ])

const search = (world: World, body: object): Step => ({
  method: 'POST',
  path: `/${indexOf(world)}/_search`,
  body: { _source: false, ...body },
})

const READS: Draw[] = [
  ...[1, 2, 3, 4].map(() => (world: World) => search(world, { query: textQuery(world) })),
  (world) => ({
    method: 'POST',
    path: `/${indexOf(world)}/_analyze`,
    body: { analyzer: world.random.pick(['stock', 'drawn', 'synonyms']), text: `<b>${world.text(1, 6)}</b> lap top` },
  }),
  (world) =>
    search(world, { query: { bool: { filter: filter(world) } }, sort: ['cents', 'serial'], fields: ['cents'] }),
  (world) => {
    const options = world.some({ min_score: [2], boost: [2] })
    const source = `Math.abs(${numberScript(world).replace(/.*;.*/, 'params.step')}) ${world.random.pick(['', '+ _score', '* _score'])}`
    const query = { match: { stock: world.text(1, 3) } }
    const scored = world.random.chance(0.5)
      ? { script_score: { query, script: script(source), ...options } }
      : { function_score: { query, script_score: { script: script(source) }, ...options } }
    return search(world, { query: scored })
  },
  (world) => {
    const [type, source] = world.random.pick([
      ['number', numberScript(world)],
      ['string', textExpression(world)],
    ])
    return search(world, {
      sort: [{ _script: { type, script: script(source), ...world.some({ order: ['desc'] }, 0.5) } }, 'serial'],
    })
  },
  (world) => {
    const [type, source, mode] = world.random.pick([
      ['number', "doc['parts.size'].value * params.step", ['min', 'max', 'sum', 'avg']],
      ['string', "doc['parts.colour'].value + doc['parts.size'].value", ['min', 'max']],
    ])
    const nested = {
      path: 'parts',
      ...world.some({ filter: [{ range: { 'parts.size': { gt: 4 } } }], max_children: [1, 2] }),
    }
    const options = world.some({ order: ['desc'], mode }, 0.5)
    return search(world, { sort: [{ _script: { type, script: script(source), nested, ...options } }, 'serial'] })
  },
  (world) => {
    const sources = [
      numberScript(world),
      textExpression(world),
      condition(world),
      "params['_source'].tags",
      "doc['when']",
    ]
    return search(world, { script_fields: { computed: { script: script(world.random.pick(sources)) } } })
  },
]

/** A job's reply, and then all the documents that it left. */
function job(path: string, body: object, written: string): Step {
  const compared = ({ hits }) => hits.hits.map(({ _id, _version, _source }) => ({ _id, _version, _source }))
  const listing = {
    size: 100,
    version: true,
    sort: [{ serial: { unmapped_type: 'long' } }],
    _source: { excludes: ['stock', 'drawn', 'synonyms', 'typed'] },
  }
  return {
    method: 'POST',
    path,
    body,
    next: () => ({ method: 'POST', path: `/${written}/_search?ignore_unavailable=true`, body: listing, compared }),
  }
}

function byQuery(world: World, endpoint: string, body: object): Step {
  const { random } = world
  const options = { refresh: true, ...world.some({ conflicts: ['proceed'], scroll_size: [4] }) }
  const uri =
    random.chance(0.3) && random.pick([{ q: 'count:>7' }, { q: 'red blue', df: 'tags', default_operator: 'AND' }])
  const path = `/${indexOf(world)}/${endpoint}${queryText({ ...options, ...uri })}`
  return job(path, { ...body, query: uri ? undefined : filter(world) }, indexOf(world))
}

/** A script that fails midway leaves a job half done, at a place that depends on the order of the documents. */
function safeScript(world: World) {
  const drawn = updateScript(world)
  return drawn.source.includes('count++') ? safeScript(world) : drawn
}

const WRITES: Draw[] = [
  ...[1, 2, 3].map(() => (world: World) => {
    const serial = world.random.below(DOC_COUNT + 9)
    const upsert = world.random.chance(0.5) && {
      upsert: { serial, count: 1 },
      ...world.some({ scripted_upsert: [true] }, 0.5),
    }
    return job(
      `/${indexOf(world)}/_update/${serial}?refresh=true`,
      { script: updateScript(world), ...upsert },
      indexOf(world),
    )
  }),
  (world) => byQuery(world, '_update_by_query', world.some({ script: () => safeScript(world) }, 0.8)),
  (world) => byQuery(world, '_delete_by_query', {}),
  (world) => {
    const copy = `${indexOf(world)}-copy`
    const source = { index: indexOf(world), query: filter(world), _source: ['serial', 'count', 'tags', 'label'] }
    const dest = { index: copy, ...world.some({ op_type: ['create'] }) }
    return job(
      '/_reindex?refresh=true',
      { source, dest, conflicts: 'proceed', ...world.some({ script: () => safeScript(world) }) },
      copy,
    )
  },
]

/** The reads come first, since scores depend on when deletions are merged away. */
export function modules(world: World, requests: number): Scenario {
  const { random } = world
  const analysis = drawAnalysis(world)
  const lines = random.list(DOC_COUNT, (serial) => [{ index: { _id: String(serial) } }, document(world, serial)]).flat()
  const body = { settings: { analysis, number_of_replicas: 0 }, mappings: { properties: PROPERTIES } }
  let drawn = 0
  return {
    setUp: [
      { method: 'PUT', path: `/${indexOf(world)}`, body },
      { method: 'POST', path: `/${indexOf(world)}/_bulk?refresh=true`, lines },
    ],
    draw: () =>
      drawn++ < requests * 0.8 ? random.pick(READS)(world) : { ...random.pick(WRITES)(world), writes: true },
    mappings: {
      stock: analysis.analyzer.stock,
      drawn: [analysis.char_filter, analysis.tokenizer, { ...analysis.filter, synonyms: undefined }],
      synonyms: [analysis.filter.synonyms.type, analysis.analyzer.synonyms.filter],
    },
  }
}
