import { stringifyJson } from '../../../src/engine/json/stringify.js'
import { fetchedFields } from './field-types.js'
import { drawQuery } from './queries.js'
import { queryString } from './query-strings.js'
import { type Draw, queryText, type Scenario } from './scenario.js'
import { collapse, rescore } from './scoring.js'
import { drawSearch, drawSort } from './searches.js'
import type { Step } from './server.js'
import { knn } from './structures.js'
import type { World } from './world.js'

// The ways to read an index other than one search of it.

const PAGES = 4

const indices = ({ random, index, olderIndex, alias }: World) =>
  random.pick([index, alias, `${index},${olderIndex}`, `${index}*`, `${alias},${index}`, `${index}*,-${olderIndex}`])
const sortOnly = (world: World) => ({ sort: drawSort(world).sort })
const sourceParameters = (world: World) =>
  world.some({
    _source: [false, 'title,pets.age'],
    _source_includes: ['p*,notes.*'],
    _source_excludes: ['*.toys,body'],
  })

function uriQuery(world: World) {
  const options = { df: ['body', 'label'], default_operator: ['AND'], lenient: [true], analyze_wildcard: [true] }
  return { q: queryString(world).query, ...world.some({ ...options, analyzer: ['stop'] }) }
}

const severalIndices: Draw = (world) => {
  const { random, index, olderIndex, alias } = world
  const nearest = () => ({ knn: knn(world) })
  const arrangement = random.pick([sortOnly, sortOnly, collapse, rescore, fetchedFields, nearest, () => ({})])
  const options = world.some({
    indices_boost: [[{ [olderIndex]: 3 }], [{ [alias]: 0.5 }], [{ [index]: 2 }, { [`${index}*`]: 4 }]],
    from: [2],
    size: [30],
    timeout: ['1m'],
  })
  const body = { _source: false, query: drawQuery(world), ...arrangement(world), ...options }
  const parameters = queryText(world.some({ search_type: ['dfs_query_then_fetch', 'query_then_fetch'] }))
  return { method: 'POST', path: `/${indices(world)}/_search${parameters}`, body }
}

const byParameters: Draw = (world) => {
  const options = world.some({
    size: [3],
    from: [2],
    sort: ['price:desc', 'label,when:desc', '_score,count:asc'],
    track_total_hits: [true, false],
    track_scores: [true],
    rest_total_hits_as_int: [true],
    stored_fields: ['title,day'],
    docvalue_fields: ['count,when'],
    version: [true],
    filter_path: ['hits.hits._id,hits.total', '-hits.hits._source', '**.title,**._score'],
  })
  const parameters = queryText({ ...uriQuery(world), ...sourceParameters(world), ...options })
  return { method: 'GET', path: `/${world.index}/_search${parameters}` }
}

const count: Draw = (world) => {
  const path = `/${indices(world)}/_count`
  if (world.random.chance(0.2)) return { method: 'GET', path: path + queryText(uriQuery(world)) }
  return {
    method: 'POST',
    path: path + queryText(world.some({ min_score: [1.01] })),
    body: { query: drawQuery(world) },
  }
}

const multiSearch: Draw = (world) => {
  const search = () => [
    world.some({ index: () => world.random.pick([indices(world), `${world.index}-none`]), ignore_unavailable: [true] }),
    { query: { match: { title: world.text(1, 3) } }, _source: false, ...world.some({ sort: [['price'], ['body']] }) },
  ]
  const parameters = queryText(world.some({ rest_total_hits_as_int: [true] }))
  return { method: 'POST', path: `/${world.index}/_msearch${parameters}`, lines: world.random.list(3, search).flat() }
}

/** Explanations are worded differently, by design. */
const explain: Draw = (world) => ({
  method: 'POST',
  path: `/${world.index}/_explain/${world.id()}`,
  body: { query: drawQuery(world) },
  compared: ({ matched, explanation }) => ({ matched, _score: matched ? explanation.value : undefined }),
})

const validate: Draw = (world) => ({
  method: 'POST',
  path: `/${world.index}/_validate/query`,
  body: { query: drawQuery(world, 0) },
})

const fieldCapabilities: Draw = (world) => {
  const fields = world.random.list(2, () => world.random.pick([world.field().name, 'h*', 'pets*', 'e*', 's*', '_id']))
  const options = world.some({ include_unmapped: [true], types: ['keyword,long'] })
  return { method: 'GET', path: `/${indices(world)}/_field_caps${queryText({ fields, ...options })}` }
}

const get: Draw = (world) => {
  const { random, index } = world
  const parameters = queryText({ ...sourceParameters(world), ...world.some({ stored_fields: ['title,stock,day'] }) })
  const entry = () => ({ _id: world.id(), ...world.some({ _index: [world.olderIndex], _source: [false, ['big']] }) })
  return random.pick([
    { method: 'GET', path: `/${index}/_doc/${world.id()}${parameters}` },
    { method: 'GET', path: `/${index}/_source/${world.id()}${queryText(sourceParameters(world))}` },
    { method: 'POST', path: `/${index}/_mget${parameters}`, body: { ids: [world.id(), 'none', world.id()] } },
    { method: 'POST', path: `/${index}/_mget${parameters}`, body: { docs: random.list(3, entry) } },
  ])
}

/** Where Elasticsearch can count a segment without visiting its documents, its total goes past the limit. */
const terminated: Draw = (world) => ({
  method: 'POST',
  path: `/${world.index}/_search`,
  body: { _source: false, query: drawQuery(world, 0), terminate_after: world.random.pick([1, 5, 1000]) },
  compared: ({ hits }) => ({ hits: hits.hits }),
})

const pagedBody = (world: World) => ({ _source: false, query: drawQuery(world), size: world.random.pick([2, 7]) })

const scroll: Draw = (world) => {
  const following =
    (pages: number): Step['next'] =>
    ({ body: { _scroll_id: id, hits } }) =>
      // Where it can tell that nothing matches, Elasticsearch keeps no scroll to go on with.
      hits.total.value === 0
        ? undefined
        : pages === 0
          ? {
              method: 'DELETE',
              path: '/_search/scroll',
              body: { scroll_id: id },
              compared: ({ succeeded }) => ({ succeeded }),
            }
          : {
              method: 'POST',
              path: '/_search/scroll',
              body: { scroll_id: id, scroll: '1m' },
              next: following(pages - 1),
            }
  const body = { ...pagedBody(world), ...(world.random.chance(0.5) ? sortOnly(world) : {}) }
  return { method: 'POST', path: `/${indices(world)}/_search?scroll=1m`, body, next: following(PAGES) }
}

/** Asks for the page after an answer's last hit. */
function pageAfter(pages: number): Step['next'] {
  return ({ body }, step) => {
    const after = body.hits.hits.at(-1)?.sort
    // Elasticsearch takes the least long for 0 in an index where the field is an integer, and so pages backwards.
    const isCutShort = after?.includes(-(2n ** 63n)) && stringifyJson(step.body).includes('"count"')
    if (pages === 0 || !after || isCutShort) return undefined
    return { ...step, body: { ...(step.body as object), search_after: after }, next: pageAfter(pages - 1) }
  }
}

const searchAfter: Draw = (world) => ({
  method: 'POST',
  path: `/${indices(world)}/_search`,
  body: { ...pagedBody(world), ...sortOnly(world) },
  next: pageAfter(PAGES),
})

/** The last sort value is the tie-breaker, a document's number, which differs after deletions. */
const pointInTime: Draw = (world) => {
  const body = { query: { match: { body: world.text(1, 3) } }, size: 5, _source: false, ...sortOnly(world) }
  const compared = ({ hits }) => ({ ...hits, hits: hits.hits.map((hit) => ({ ...hit, sort: hit.sort.slice(0, -1) })) })
  return {
    method: 'POST',
    path: `/${indices(world)}/_pit?keep_alive=10s`,
    compared: () => ({ body }),
    next: ({ body: { id } }) => ({
      method: 'POST',
      path: '/_search',
      body: { ...body, pit: { id } },
      compared,
      next: pageAfter(PAGES),
    }),
  }
}

const OTHER_READS = [
  severalIndices,
  severalIndices,
  severalIndices,
  byParameters,
  count,
  multiSearch,
  explain,
  validate,
  fieldCapabilities,
  get,
  terminated,
  scroll,
  searchAfter,
  pointInTime,
]

export function reads(world: World): Scenario {
  return {
    setUp: world.setUp(),
    draw: () => (world.random.chance(0.7) ? drawSearch(world) : world.random.pick(OTHER_READS)(world)),
    mappings: Object.fromEntries(world.fields.map(({ name, mapping }) => [name, mapping])),
  }
}
