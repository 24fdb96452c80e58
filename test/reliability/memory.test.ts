import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { expect, onTestFinished, test } from 'vitest'
import { histogram, named, scripted, times } from './notes.js'

test('in a heap of 256 MB, requests for gigabytes are refused and the engine goes on', async () => {
  const script = (source) => ({ script: { source } })
  const megabyte = "String s = 'x'; for (int i = 0; i < 20; i++) { s += s } "
  const everyPair = (inner) => ({ terms: { field: 'many', size: 1 }, aggs: inner })
  const each = (inner) => ({ size: 0, aggs: { it: { ...histogram(60_000).aggs.it, aggs: inner } } })
  const greedy = {
    'a doubling string': ['_search', scripted("String s = '茶'; for (int i = 0; i < 99; i++) { s += s } s")],
    'a growing list': [
      '_search',
      scripted('def l = [[:]]; for (int i = 0; i < 99; i++) { l.addAll(new ArrayList(l)) } 1'),
    ],
    'many maps': [
      '_search',
      scripted('def l = []; for (int i = 0; i < 999999; i++) { l.add([1: [:], 2: [:], 3: [:]]) } 1'),
    ],
    'a huge array': ['_search', scripted('new long[2000000000].length')],
    'large script fields': ['_search', { size: 1000, script_fields: { it: script(`${megabyte} s`) } }],
    'large keys': ['_search', { sort: { _script: { type: 'string', ...script(`${megabyte} s + doc.number.value`) } } }],
    'many long keys': [
      '_search',
      { aggs: named(9, () => ({ terms: script(`'${'x'.repeat(30_000)}' + doc.number.value`) })) },
    ],
    'buckets while collecting': ['_search', { size: 0, aggs: named(100, () => everyPair({ it: everyPair({}) })) }],
    'metrics in each bucket': ['_search', each(named(1000, () => ({ stats: { field: 'number' } })))],
    'meta in each bucket': ['_search', each({ it: { max: { field: 'number' }, meta: { it: 'x'.repeat(20_000) } } })],
    'one document in many buckets': [
      '_search',
      { size: 0, aggs: { it: { terms: { field: 'many', size: 1000 }, aggs: { it: { top_hits: {} } } } } },
    ],
    'one document many times': ['_mget', { ids: times(2000, () => 'large') }],
    'a pattern with huge states': ['_search', { query: { wildcard: { long: '*a'.repeat(10_000) } } }],
  }
  const source = `
    import { text } from 'node:stream/consumers'
    const { Engine } = await import(${JSON.stringify(new URL('../../dist/engine/engine.js', import.meta.url).href)})
    const engine = await Engine.open()
    const post = (path, body) => engine.handle({ method: 'POST', path: '/notes/' + path, body: JSON.stringify(body) })
    await engine.handle({ method: 'PUT', path: '/notes', body: '{"mappings":{"properties":{"long":{"type":"keyword"}}}}' })
    for (let number = 0; number < 1000; number++) await post('_doc', { number })
    const many = Array.from({ length: 1000 }, (_, place) => place)
    await post('_doc/large?refresh', { number: 0, many, long: 'a'.repeat(30000), text: ' '.repeat(1e6) })
    const outcomes = {}
    for (const [name, [path, body]] of Object.entries(JSON.parse(await text(process.stdin)))) {
      // If the heap overflows, this says in which.
      console.error(name)
      const reply = await post(path, body)
      outcomes[name] = /circuit_breaking_exception|painless_error|too_complex/.test(reply.body) ? 'refused' : reply.body.slice(0, 300)
    }
    const searches = await engine.handle({ method: 'POST', path: '/notes/_msearch', body: '{}\\n{"query":{"ids":{"values":["large"]}}}\\n'.repeat(500) })
    outcomes.msearch = JSON.parse(searches.body).responses.at(-1).status
    console.log(JSON.stringify({ ...outcomes, count: JSON.parse((await post('_count', {})).body).count }))`
  const running = promisify(execFile)(process.execPath, [
    '--max-old-space-size=256',
    '--input-type=module',
    '--eval',
    source,
  ])
  onTestFinished(() => void running.child.kill('SIGKILL'))
  running.child.stdin?.end(JSON.stringify(greedy))
  const refused = Object.fromEntries(Object.keys(greedy).map((name) => [name, 'refused']))
  expect(JSON.parse((await running).stdout)).toEqual({ ...refused, msearch: 429, count: 1001 })
})
