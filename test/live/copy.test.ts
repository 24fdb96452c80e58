import { expect, inject, onTestFinished, test } from 'vitest'
import { wordnetDocuments } from '../../scripts/wordnet.mjs'
import { copy } from '../../src/files/copy/copy.js'
import { storedDocuments } from '../../src/files/export/stored-documents.js'
import { connect } from '../../src/index.js'

const name = `copied-${process.pid}`
const alias = `${name}-verbs`

async function open(location) {
  const client = await connect(location)
  onTestFinished(async () => {
    await client.api.indices.delete({ index: name, ignore_unavailable: true })
    await client.request({ method: 'DELETE', path: `/_index_template/${name}` }, { raw: true })
    await client.close()
  })
  return client
}

async function contentsOf(client) {
  const documents = []
  for await (const document of storedDocuments(client, name, {})) documents.push(document)
  const rankings = []
  for (const index of [name, alias]) {
    for (const definition of ['running water', 'a person who moves', 'small']) {
      const { hits } = await client.index(index).search({ query: { match: { definition } }, size: 50 })
      rankings.push(hits.hits.map(({ _id }) => _id))
    }
  }
  return { documents, rankings }
}

test('engine to Elasticsearch to OpenSearch to engine gives the same documents and the same order of hits', async () => {
  const stops = await Promise.all(['memory:', inject('elasticsearch'), inject('opensearch'), 'memory:'].map(open))
  const put = (path, body) => stops[0].request({ method: 'PUT', path, body })
  await put(`/_index_template/${name}`, {
    index_patterns: [`${name}*`],
    template: { settings: { number_of_replicas: 0 } },
  })
  await put(`/${name}`, {
    settings: { analysis: { analyzer: { spare: { tokenizer: 'standard', filter: ['lowercase', 'stop'] } } } },
    mappings: { properties: { definition: { type: 'text', analyzer: 'spare' }, part: { type: 'keyword' } } },
    aliases: { [alias]: { filter: { term: { part: 'verb' } } } },
  })
  const entries = wordnetDocuments().filter((_, place) => place % 25 === 0)
  await stops[0].index(name).bulk(
    entries.map(({ definition, part }) => ({ definition, part })),
    { concurrency: 1 },
  )
  await put(`/${name}/_doc/exact?routing=r`, '{\n  "big": 9223372036854775807,\n  "price": 1.10\n}')
  const original = await contentsOf(stops[0])
  expect([original.documents.length, original.rankings[0].length]).toEqual([entries.length + 1, 50])

  for (const [place, to] of stops.slice(1).entries()) {
    expect(await copy(stops[place], to, { indices: [name] })).toEqual({
      indices: [{ name, documents: entries.length + 1, notes: [], problems: [] }],
      templates: [name],
      problems: [],
    })
    expect(await contentsOf(to)).toEqual(original)
  }
})

test('a setting that the target does not take is named and left out', async () => {
  const [cluster, engine] = await Promise.all([inject('opensearch'), 'memory:'].map(open))
  const body = { settings: { 'index.search.concurrent_segment_search.mode': 'none' } }
  await cluster.request({ method: 'PUT', path: `/${name}`, body })
  const { indices } = await copy(cluster, engine, { indices: [name] })
  expect(indices[0].notes).toEqual([expect.stringContaining('concurrent_segment_search')])
})
