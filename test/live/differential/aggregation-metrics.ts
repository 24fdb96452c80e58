import {
  anyNumbers,
  DIRECTIONS,
  type Draw,
  formatted,
  numbers,
  type Place,
  termField,
  terms,
} from './aggregation-values.js'

function topHits(place: Place) {
  const { world, path, above } = place
  const sort = () =>
    world.random.list(world.random.between(1, 2), () => ({
      [terms(place).field]: { order: world.random.pick(DIRECTIONS), unmapped_type: 'long' },
    }))
  const ofDocuments = {
    version: [true],
    seq_no_primary_term: [true],
    stored_fields: [['title', 'stock']],
    highlight: [{ fields: { title: {}, body: { number_of_fragments: 1 } } }],
  }
  return {
    _source: world.random.pick([
      false,
      false,
      [termField(place)],
      { includes: ['pets.*', 'title'], excludes: ['*.toys'] },
    ]),
    ...world.some({ size: [1, 2, 5], from: [1], sort, fields: () => [termField(place)] }, 0.35),
    // Under `composite` within `nested`, Elasticsearch gives objects other scores than it does under `terms`.
    ...(above.includes('composite') && above.includes('nested') ? { sort: sort() } : {}),
    // To track scores it runs the query again on each hit, and fails on one that the query did not match.
    ...(path === '' && !above.includes('global') ? world.some({ track_scores: [true] }) : {}),
    ...world.some({ docvalue_fields: [[termField(place)]], ...(path === '' ? ofDocuments : {}) }, 0.15),
  }
}

/** For a key of a flattened object, Elasticsearch's count drops to 0 whenever it may skip documents. */
function countedTerms(place: Place) {
  const source = terms(place)
  return source.field === 'extras.a' && place.depth === 0 ? countedTerms(place) : source
}

export const METRICS: Record<string, Draw> = {
  avg: anyNumbers,
  sum: anyNumbers,
  min: anyNumbers,
  max: anyNumbers,
  stats: anyNumbers,
  extended_stats: (place) => ({ ...anyNumbers(place), ...place.world.some({ sigma: [0, 1.5] }) }),
  value_count: (place) => (place.world.random.chance(0.1) ? { field: 'home' } : terms(place)),
  // Below its threshold, Elasticsearch's count is all but exact.
  cardinality: (place) => ({
    ...countedTerms(place),
    ...place.world.some({ precision_threshold: [5000], execution_hint: ['direct', 'global_ordinals'] }, 0.1),
  }),
  percentiles: (place) => ({
    ...formatted(place),
    ...place.world.some({ percents: [[50], [0, 33.3, 100]], keyed: [false] }, 0.4),
    // The hint `high_accuracy` has Elasticsearch estimate even for these few values.
    ...place.world.some({ tdigest: [{ compression: 200 }, { execution_hint: 'default' }] }, 0.1),
  }),
  // Two weights for one document are an error, which Elasticsearch misses in a bucket that it does not return.
  weighted_avg: (place) => ({
    value: numbers(place),
    weight: place.path === '' && place.depth > 0 ? { field: 'nowhere', missing: 3 } : numbers(place),
    ...place.world.some({ format: ['0.0'] }, 0.1),
  }),
  geo_bounds: ({ world }) => ({ field: 'home', ...world.some({ wrap_longitude: [false], missing: ['10,-170'] }) }),
  top_hits: topHits,
}
