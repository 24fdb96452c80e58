import { expect, test } from 'vitest'
import { copyAsKilled, openEngine, temporaryFolder } from '../../../../test/support/api.js'

const properties = {
  home: { type: 'geo_point' },
  host: { type: 'ip' },
  instant: { type: 'date_nanos' },
  extras: { type: 'flattened' },
  hint: { type: 'completion' },
  title: { type: 'search_as_you_type' },
  price: { type: 'scaled_float', scaling_factor: 10 },
  place: { type: 'alias', path: 'home' },
}

const documentOf = (id: number) => ({
  home: [id, -id],
  host: `10.0.0.${id}`,
  instant: `2024-01-01T00:00:00.00000000${id}Z`,
  extras: { [`key${id % 2}`]: `value${id}` },
  hint: { input: `hint ${id}`, weight: id },
  title: `brown fox ${id}`,
  price: id / 10,
  'tag_of.it': id,
})

const SEARCH = {
  query: {
    bool: {
      filter: [
        { geo_distance: { place: [0, 0], distance: '900km' } },
        { term: { host: '10.0.0.0/24' } },
        { range: { instant: { gt: '2024-01-01T00:00:00.000000001Z' } } },
        { match_phrase_prefix: { title: 'brown f' } },
        { exists: { field: 'extras.key1' } },
      ],
    },
  },
  _source: false,
  sort: [{ 'extras.key1': 'desc' }],
  docvalue_fields: ['host', 'tag_of.it'],
  suggest: { hints: { prefix: 'hi', completion: { field: 'hint', size: 2 } } },
}

async function expectAnswersIn(folder: string) {
  const { body } = await (await openEngine({ folder })).call('POST /things/_search', SEARCH)
  expect(body.hits.hits.map(({ sort, fields }) => [sort, fields])).toEqual([
    [['value5'], { host: ['10.0.0.5'], 'tag_of.it': ['5'] }],
    [['value3'], { host: ['10.0.0.3'], 'tag_of.it': ['3'] }],
  ])
  expect(body.suggest.hints[0].options.map(({ text }) => text)).toEqual(['hint 6', 'hint 5'])
}

test('each type answers the same from the log, from segments and from a merge', async () => {
  const folder = temporaryFolder()
  const { engine, call } = await openEngine({ folder })
  const dynamic_templates = [{ tags: { path_match: 'tag_of.*', mapping: { type: 'keyword' } } }]
  await call('PUT /things', { mappings: { properties, dynamic_templates, _source: { excludes: ['host'] } } })
  for (let id = 1; id <= 7; id++) await call(`PUT /things/_doc/${id}?refresh=${id % 2 === 0}`, documentOf(id))
  await call('DELETE /things/_doc/7')
  for (const step of ['_refresh', '_flush', '_forcemerge?max_num_segments=1']) {
    await call(`POST /things/${step}`)
    // Closing would commit, and leave nothing in the log.
    await expectAnswersIn(copyAsKilled(folder))
  }
  await engine.close()
  await expectAnswersIn(folder)
})
