import { expect, onTestFinished, test } from 'vitest'
import { Engine } from '../../src/engine/engine.js'
import { agg, connect, defineIndex, field, q, sort } from '../../src/index.js'
import { temporaryFolder } from '../support/api.js'

// Names that every JavaScript object seems to have. The same requests must give the same replies with any of them in
// place of an ordinary name. All are written as text, since `{ __proto__: 1 }` in code would make no such key.
// An index, an alias, a template or an analyzer may not begin with `_`, so those are always called `constructor`.

const NAMES = ['__proto__', 'constructor', 'toString', 'hasOwnProperty']
const ORDINARY = 'ordinary'

const REQUESTS = `
PUT /made {"settings":{"analysis":{"filter":{"@":{"type":"stop"}},"analyzer":{"constructor":{"tokenizer":"standard","filter":["@"]}},"normalizer":{"@":{"filter":["lowercase"]}}},"routing.allocation.include.@":"x"},"aliases":{"constructor":{}},"mappings":{"_meta":{"@":{"a":1}},"dynamic_templates":[{"@":{"match":"x*","mapping":{"type":"keyword"}}}],"properties":{"@":{"type":"text","analyzer":"constructor","meta":{"@":"x"},"fields":{"@":{"type":"keyword","normalizer":"@"}}},"in":{"type":"nested","properties":{"@":{"type":"long"}}},"flat":{"type":"flattened"},"copied":{"type":"text","copy_to":"@"}}}}
PUT /made/_doc/@?refresh {"@":"the green tea","in":[{"@":1},{"@":2}],"flat":{"@":{"@":"x"}}}
PUT /made/_doc/2?refresh {"copied":"black tea"}
PUT /guessed/_doc/1?refresh {"@":{"@":5,"text":"tea"},"a.@.b":true}
PUT /guessed/_doc/2?refresh {"other":1}
PUT /guessed/_mapping {"properties":{"@":{"properties":{"later":{"type":"keyword"}}}}}
GET /made/_mapping
GET /guessed/_mapping
GET /made/_mapping/field/@
GET /made/_settings/index.analysis*,index.routing.allocation.include.@
GET /made/_settings/index.analysis*?flat_settings
GET /made/_field_caps?fields=@*
GET /_alias/constructor
GET /constructor/_doc/@?_source=@
GET /made/_doc/@?_source_excludes=@,in.@
GET /made/_doc/@?filter_path=_source.@
GET /made/_doc/@?format=yaml
POST /made/_mget {"docs":[{"_id":"@","_source":["flat.@"]}]}
POST /made/_analyze {"analyzer":"constructor","text":"the tea"}
POST /made/_search {"query":{"match":{"@":{"query":"tea","_name":"@"}}},"highlight":{"fields":{"@":{}}},"sort":[{"@.@":"desc"}],"fields":["@","in.@","flat"],"docvalue_fields":["@.@"]}
POST /made/_search {"query":{"nested":{"path":"in","query":{"term":{"in.@":2}},"inner_hits":{"name":"@"}}}}
POST /made/_search {"query":{"terms":{"@.@":["the green tea"]}},"collapse":{"field":"@.@","inner_hits":{"name":"@"}}}
POST /made/_search {"query":{"terms":{"@.@":{"index":"made","id":"@","path":"@"}}}}
POST /made/_search {"query":{"query_string":{"query":"@:tea AND flat.@.@:x"}},"suggest":{"@":{"text":"grean","term":{"field":"@"}}}}
POST /made/_search {"query":{"more_like_this":{"like":[{"doc":{"@":"tea"}}],"fields":["@"],"min_term_freq":1,"min_doc_freq":1}}}
POST /made/_search {"size":0,"aggs":{"@":{"terms":{"field":"@.@","order":{"@":"asc"}},"meta":{"@":1},"aggs":{"@":{"value_count":{"field":"@.@"}},"sum":{"bucket_script":{"buckets_path":{"@":"@"},"script":"params['@'] + 1"}}}}}}
POST /made/_search {"size":0,"aggs":{"a":{"filters":{"filters":{"@":{"exists":{"field":"@"}}}}},"b":{"composite":{"sources":[{"@":{"terms":{"field":"@.@"}}}],"after":{"@":"a"}}},"c":{"nested":{"path":"in"},"aggs":{"@":{"range":{"field":"in.@","keyed":true,"ranges":[{"key":"@","from":2}]}}}}}}
POST /guessed/_search {"_source":["@.@"],"fields":["*"],"sort":["@.@"],"script_fields":{"@":{"script":{"source":"def @ = ['@': params.@]; [@, doc['@.@'].size(), params._source.@]","params":{"@":7}}}}}
POST /guessed/_update/1?_source {"doc":{"@":{"later":"x"}}}
POST /guessed/_update/2?_source {"doc":{"@":{"@":6}}}
POST /guessed/_update/3?_source {"scripted_upsert":true,"upsert":{},"script":"ctx._source.@ = ['@': 1]; ctx._source.@.@ += 1"}
POST /guessed/_update/1?_source&refresh {"script":"ctx._source.remove('@')"}
PUT /_component_template/constructor {"template":{"mappings":{"properties":{"@":{"type":"long"}}},"aliases":{"constructor":{}}}}
PUT /_index_template/logs {"index_patterns":["log"],"composed_of":["constructor"],"template":{"mappings":{"properties":{"b":{"properties":{"@":{"type":"date"}}}}}}}
PUT /_cluster/settings {"persistent":{"cluster.metadata.@.@":"x"}}
REOPEN
GET /_cluster/settings
GET /_alias/constructor
GET /made/_mapping
POST /made/_search {"query":{"match":{"@":"tea"}},"aggs":{"@":{"terms":{"field":"@.@"}}}}
POST /guessed/_search {"query":{"range":{"@.@":{"gte":0}}},"sort":["@.@"]}`

async function repliesWith(name) {
  const folder = temporaryFolder()
  let engine = await Engine.open({ folder })
  onTestFinished(() => engine.close())
  const replies = []
  for (const line of REQUESTS.trim().split('\n')) {
    if (line === 'REOPEN') {
      await engine.close()
      engine = await Engine.open({ folder })
      continue
    }
    const [, method, path, body] = /^(\w+) (\S+) ?(.*)$/.exec(line.replaceAll('@', name))
    const response = await engine.handle({ method, path, body })
    expect(response.status, `${line}\n${response.body}`).toBeLessThan(300)
    const text = String(response.body)
      .replaceAll('constructor', ORDINARY)
      .replaceAll(name, ORDINARY)
      .replace(/"took":\d+,/, '')
    replies.push([line, path.includes('yaml') ? text : JSON.parse(text)])
  }
  return replies
}

test.each(NAMES)('%s is an ordinary name to the engine', async (name) => {
  const expected = await repliesWith(ORDINARY)
  for (const [place, reply] of (await repliesWith(name)).entries()) expect.soft(reply).toEqual(expected[place])
  expect(Object.keys(Object.prototype)).toEqual([])
})

test('an index may be called constructor', async () => {
  const engine = await Engine.open()
  onTestFinished(() => engine.close())
  await engine.handle({ method: 'PUT', path: '/constructor/_doc/1', body: '{"a":1}' })
  for (const path of ['', '/_mapping', '/_settings', '/_alias', '/_stats']) {
    const reply = JSON.parse(String((await engine.handle({ method: 'GET', path: `/constructor${path}` })).body))
    expect(Object.keys(reply.indices ?? reply), path).toEqual(['constructor'])
  }
})

test.each(NAMES)('%s is an ordinary name to the client', async (name) => {
  const json = (text) => JSON.parse(text.replaceAll('@', name))
  const same = (actual, expected) => expect.soft(JSON.stringify(actual)).toBe(JSON.stringify(json(expected)))
  const client = await connect('memory:')
  onTestFinished(() => client.close())
  const fields = { [name]: field.keyword(), inner: field.object({ [name]: field.bigint() }), at: field.date() }
  const notes = client.index(defineIndex('notes', fields))
  await notes.ensure()
  await notes.ensure()
  await notes.put('1', json('{"@":"a","inner":{"@":1}}'))
  await notes.bulk([json('{"@":"b"}'), { at: new Date(0) }], { refresh: true })
  await notes.update('1', json('{"@":"c"}'))
  await notes.modify('1', (source) => ({ ...source, inner: { [name]: source.inner[name] + 2n ** 60n } }))
  await notes.refresh()
  expect.soft(Object.entries((await notes.get('1'))._source.inner)).toEqual([[name, 2n ** 60n + 1n]])

  const { hits, aggregations } = await notes.search({
    query: q.terms(name, ['b', 'c']),
    sort: [sort.desc(name)],
    _source: [name],
    fields: [name],
    highlight: { fields: { [name]: {} } },
    aggs: { [name]: agg.terms(name) },
  })
  same(
    hits.hits.map((hit) => hit._source),
    '[{"@":"c"},{"@":"b"}]',
  )
  same([hits.hits[0].fields, hits.hits[0].highlight], '[{"@":["c"]},{"@":["<em>c</em>"]}]')
  expect.soft(aggregations[name].buckets.map(({ key }) => key)).toEqual(['b', 'c'])
  // A document that lacks the field does not gain it.
  same((await notes.search({ query: q.exists('at') })).hits.hits[0]._source, '{"at":"1970-01-01T00:00:00.000Z"}')
  expect.soft(await notes.count(q.term(name, 'b'))).toBe(1)
})
