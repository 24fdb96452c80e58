import { stringifyJson } from '../../../src/engine/json/stringify.js'
import { BUCKETS, composite } from './aggregation-buckets.js'
import { METRICS } from './aggregation-metrics.js'
import { DIRECTIONS, type Draw, type Place } from './aggregation-values.js'
import type { Scenario } from './scenario.js'
import type { World } from './world.js'

// Trees of the aggregations that the build of Elasticsearch has. The rest are in aggregation-modules.ts.

/** What may be drawn here, each with its options and the level of nesting inside it. */
function bucketChoices(place: Place): [type: string, draw: Draw, path?: Place['path']][] {
  const { path, above } = place
  const levels = ['', 'pets', 'pets.toys'] as const
  const choices = [...Object.entries(BUCKETS), ['terms', BUCKETS.terms], ['histogram', BUCKETS.histogram]]
  for (const level of levels) {
    if (level.length > path.length) choices.push(['nested', () => ({ path: level }), level])
    const back = ['reverse_nested', () => (level ? { path: level } : {}), level]
    if (level.length < path.length) choices.push(back, back, back)
  }
  if (above.length === 0) choices.push(['global', () => ({})])
  if (above.every((type) => type === 'nested' || type === 'filter'))
    choices.push(['composite', composite], ['composite', composite])
  return choices
}

/** The way to a number of one of these aggregations, for an order or a pipeline. */
function drawValuePath(world: World, aggs: object, count = '>_count'): string | undefined {
  const paths = Object.entries(aggs).flatMap(([name, definition]) => {
    const [type] = Object.keys(definition)
    if (type.endsWith('stats')) return [`${name}.${world.random.pick(['count', 'min', 'max'])}`]
    if (['filter', 'missing', 'nested', 'reverse_nested'].includes(type)) {
      const inner = drawValuePath(world, definition.aggs, count)
      return [inner ? `${name}>${inner}` : name + count]
    }
    if (type === 'percentiles') return definition.percentiles.percents?.includes(100) ? [`${name}[100.0]`] : []
    return ['min', 'max', 'value_count', 'cardinality'].includes(type) ? [name] : []
  })
  return paths.length > 0 ? world.random.pick(paths) : undefined
}

function drawBuckets(place: Place) {
  const { world } = place
  const [type, draw, path = place.path] = world.random.pick(bucketChoices(place))
  const options = draw(place)
  const inside = { world, path, depth: place.depth + 1, above: [...place.above, type] }
  const aggs = drawList(inside, world.random.between(type.endsWith('nested') ? 1 : 0, 2))
  const valuePath = drawValuePath(world, aggs)
  if (/terms|histogram/.test(type) && valuePath && world.random.chance(0.3))
    options.order = {
      [drawValuePath(world, aggs, world.random.pick(['', '.doc_count']))]: world.random.pick(DIRECTIONS),
    }
  if (type.endsWith('histogram') && !options.min_doc_count && world.random.chance(0.3))
    aggs.running = { cumulative_sum: { buckets_path: valuePath ?? '_count', ...world.some({ format: ['0.0'] }) } }
  return { [type]: options, aggs, ...world.some({ meta: [{ colour: 'blue', rank: [1] }] }, 0.05) }
}

function drawList(place: Place, length: number) {
  const { world, depth } = place
  const { random } = world
  const list = {}
  for (let number = 0; number < length; number++) {
    const [type, draw] = random.pick(Object.entries(METRICS))
    const definition = random.chance(0.2 + depth * 0.2) ? { [type]: draw(place) } : drawBuckets(place)
    list[`agg${number}`] = definition
    if (!/^(terms|filters|.*histogram|.*range|geo_distance)$/.test(Object.keys(definition)[0]) || random.chance(0.75))
      continue
    list[`summary${number}`] = {
      [random.pick(['avg_bucket', 'sum_bucket', 'min_bucket', 'max_bucket'])]: {
        buckets_path: `agg${number}>${drawValuePath(world, definition.aggs) ?? '_count'}`,
        ...world.some({ gap_policy: ['skip', 'insert_zeros', 'keep_values'] }, 0.6),
        ...world.some({ format: ['0.00'] }, 0.15),
      },
    }
  }
  return list
}

export function aggregations(world: World) {
  return { aggs: drawList({ world, depth: 0, path: '', above: [] }, world.random.between(1, 2)) }
}

/** Over two indices, whose mappings differ. There Elasticsearch's `terms` is exact only if each index returns all its buckets. */
export function aggregatedIndices(world: World): Scenario {
  const exact = (aggs: object = {}) => {
    for (const definition of Object.values(aggs)) {
      if (definition.terms) definition.terms.shard_size = 10_000
      // Hits that tie are left in the order in which a heap merged their indices' buckets.
      if (definition.top_hits) definition.top_hits.sort = [...(definition.top_hits.sort ?? []), '_index']
      exact(definition.aggs)
    }
    return aggs
  }
  // The same heap picks whose format a date has where one index lacks the field. Elasticsearch fails on a stand-in for an
  // address that one index lacks, and on hits sorted by an integer that is a long in the other.
  const varies = /"field":"day"|"field":"host","missing"|\{"count":\{"order"/
  const drawAggs = () => {
    const { aggs } = aggregations(world)
    return varies.test(stringifyJson(aggs)) ? drawAggs() : exact(aggs)
  }
  return {
    setUp: world.setUp(),
    draw: () => ({
      method: 'POST',
      path: `/${world.random.pick([world.alias, `${world.index}*`])}/_search?request_cache=false`,
      body: { size: 0, aggs: drawAggs() },
    }),
  }
}
