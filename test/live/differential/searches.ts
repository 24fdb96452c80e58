import { aggregations } from './aggregations.js'
import { fetchedFields, suggest, typedSort } from './field-types.js'
import { highlight } from './highlights.js'
import { drawQuery } from './queries.js'
import { collapse, rescore } from './scoring.js'
import type { Step } from './server.js'
import { nearest, nestedSort } from './structures.js'
import type { World } from './world.js'

export function drawSort(world: World) {
  const { random } = world
  const order = () => world.some({ order: ['asc', 'desc'] }, 0.7)
  const clauses = random.list(random.between(1, 3), () => {
    if (random.chance(0.15)) return { clause: { _score: order() }, after: random.fraction() * 3 }
    // In Elasticsearch a deletion takes up a document number too.
    if (random.chance(0.08) && world.churn === 0) return { clause: { _doc: order() }, after: Number(world.id()) }
    if (random.chance(0.04)) return { clause: { nowhere: { unmapped_type: 'long', ...order() } }, after: 0 }
    const field = world.field('keyword', 'integer', 'float', 'date', 'boolean')
    const isNumber = field.kind === 'integer' || field.kind === 'float'
    const options = world.some({
      missing: ['_first', '_last', ...(isNumber || field.kind === 'keyword' ? [field.value()] : [])],
      mode: field.kind === 'keyword' || field.name === 'big' ? ['min', 'max'] : ['min', 'max', 'sum', 'avg', 'median'],
      ...(isNumber ? { numeric_type: ['long', 'double'] } : {}),
      ...(field.kind === 'date' ? { format: ['strict_date_optional_time_nanos', 'epoch_millis', 'yyyy/MM/dd'] } : {}),
      unmapped_type: [isNumber || field.kind === 'date' ? 'long' : 'keyword'],
    })
    return { clause: { [field.name]: { ...order(), ...options } }, after: field.value() }
  })
  return {
    sort: clauses.map(({ clause }) => clause),
    ...world.some({ search_after: [clauses.map(({ after }) => after)], track_scores: [true] }),
  }
}

const vectors = (world: World) => nearest(world, () => drawQuery(world))
const sortedGroups = (world: World) => ({ ...collapse(world), ...drawSort(world) })

/** A search has at most one. Elasticsearch refuses some pairs, and lets collapsing and rescoring leak into suggestions. */
const ARRANGEMENTS = [
  drawSort,
  drawSort,
  drawSort,
  drawSort,
  nestedSort,
  typedSort,
  collapse,
  sortedGroups,
  rescore,
  vectors,
  vectors,
  suggest,
]

/** What a search may have beside its query. Each is drawn on its own, with its own chance. */
const PARTS: [chance: number, draw: (world: World) => object][] = [
  [0.55, (world) => world.random.pick(ARRANGEMENTS)(world)],
  [0.15, fetchedFields],
  [0.25, aggregations],
  [0.1, highlight],
  [0.3, (world) => ({ size: world.random.pick([1, 3, 50]) })],
  [0.2, (world) => ({ track_total_hits: world.random.pick([false, true, 1, 5]) })],
  // With no hits wanted, Elasticsearch may call a total that just reaches the limit a lower bound.
  [0.1, (world) => ({ size: 0, track_total_hits: world.random.pick([true, 10_000]) })],
  [0.05, (world) => ({ from: world.random.pick([1, 7]) })],
  [0.08, (world) => ({ post_filter: drawQuery(world, 0) })],
  [0.05, (world) => ({ min_score: world.random.pick([0, 0.51, 1.01, 3.1]) })],
  [0.05, () => ({ version: true, seq_no_primary_term: true })],
  [0.1, (world) => ({ _source: world.random.pick([true, 'title', ['notes.*', 'big'], { excludes: ['body', 'p*'] }]) })],
]

export function drawSearch(world: World): Step {
  const query = drawQuery(world)
  const parts = PARTS.filter(([chance]) => world.random.chance(chance)).map(([, draw]) => draw(world))
  const body = Object.assign({ _source: false, query }, ...parts)
  if (Object.values(body.aggs ?? {}).some(mayHoldEverything)) delete body.min_score
  return { method: 'POST', path: `/${world.index}/_search?request_cache=false`, body }
}

/** Where the query and a bucket both match every document, Elasticsearch counts them without regard to `min_score`. */
function mayHoldEverything({ filter, filters, terms }): boolean {
  return Boolean(filter ?? filters) || terms?.field === '_index'
}
