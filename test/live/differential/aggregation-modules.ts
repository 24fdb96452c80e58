import { DIRECTIONS, ZONES } from './aggregation-values.js'
import type { Scenario } from './scenario.js'
import { SCRIPTED_MAPPINGS, scriptedValues } from './scripted-fields.js'
import { numberScript, script, textExpression } from './scripts.js'
import type { World } from './world.js'

// The aggregations that the build of Elasticsearch lacks and OpenSearch has: scripts, `multi_terms` and four pipelines.

/** The ways to the numbers of `metrics`. */
const PATHS = ['_count', 'total', 'least', 'spread.avg', 'spread[max]', 'red>_count', 'red>most']

function numbers(world: World) {
  const { random } = world
  const field = random.pick(['count', 'price', 'cents'])
  return random.pick([
    { field },
    {
      field,
      script: script(random.pick(['_value * params.factor', '_value / 2', 'Math.floor(_value) + params.step'])),
    },
    { script: script(numberScript(world)) },
    { script: `doc['${field}']`, ...world.some({ missing: [4] }) },
  ])
}

function terms(world: World) {
  return world.random.pick([
    { field: world.random.pick(['label', 'tags', 'count']) },
    { field: 'tags', script: script("_value.toUpperCase() + '!'") },
    { script: script(textExpression(world)) },
    { script: "doc['tags']" },
    {
      script: "doc['count'].empty ? null : doc['count'].value % 3",
      ...world.some({ value_type: ['long', 'double'] }, 0.6),
    },
  ])
}

/** The metrics in each bucket. */
function metrics(world: World) {
  const field = world.random.pick(['count', 'price'])
  return {
    total: { sum: { field } },
    least: { min: { field: 'price' } },
    spread: { stats: { field } },
    red: { filter: { term: { tags: 'red' } }, aggs: { most: { max: { field } } } },
  }
}

function pipelines(world: World, isHistogram: boolean) {
  const { random } = world
  const path = () => random.pick(PATHS)
  const gaps = () => world.some({ gap_policy: ['skip', 'insert_zeros'] }, 0.4)
  const shown = () => ({ ...gaps(), ...world.some({ format: ['0.00'] }, 0.15) })
  const variables = () => ({ buckets_path: { left: path(), right: path() } })
  const formula = random.pick([
    'params.left / params.right * 100',
    'params.left - params.right',
    'params.left > 9 ? 1 : 0',
  ])
  const test = random.pick(['params.left > params.right', 'params.left >= 3 || params.right < 0'])
  const sort = () => random.list(random.between(1, 2), () => ({ [path()]: { order: random.pick(DIRECTIONS) } }))
  const ofSeries = {
    change: () => ({ derivative: { buckets_path: path(), ...shown(), ...world.some({ unit: ['day', '1w'] }) } }),
    running: () => ({ cumulative_sum: { buckets_path: path() } }),
  }
  const drawn = world.some(
    {
      ...(isHistogram ? ofSeries : {}),
      ratio: () => ({ bucket_script: { ...variables(), script: formula, ...shown() } }),
      // Which of these two runs first is left to the order of a hash table.
      chosen: () =>
        random.pick([
          { bucket_selector: { ...variables(), script: test, ...gaps() } },
          { bucket_sort: { sort: sort(), ...gaps(), ...world.some({ from: [1], size: [2, 5] }, 0.4) } },
          { bucket_sort: { size: 3, ...world.some({ from: [2] }) } },
        ]),
    },
    0.4,
  )
  return drawn.change && random.chance(0.3) ? { ...drawn, bend: { derivative: { buckets_path: 'change' } } } : drawn
}

function buckets(world: World) {
  const { random } = world
  const top = () =>
    world.some(
      {
        size: [2, 30],
        order: () => ({ [random.pick(['_key', '_count', 'total', 'spread.count'])]: random.pick(DIRECTIONS) }),
      },
      0.4,
    )
  const part = () =>
    random.pick([terms(world), { field: 'label', missing: 'none' }, { field: 'count', missing: 0 }, { field: 'price' }])
  return random.pick([
    () => ({ terms: { ...terms(world), ...top() } }),
    () => ({
      multi_terms: { terms: random.list(random.between(2, 3), part), ...top(), ...world.some({ min_doc_count: [2] }) },
    }),
    () => ({ histogram: { field: 'price', ...world.some({ script: ['_value * 2'] }), interval: 25 } }),
    () => ({
      date_histogram: {
        field: 'when',
        calendar_interval: random.pick(['month', 'quarter']),
        ...world.some({ time_zone: ZONES }),
      },
    }),
    () => ({ range: { ...numbers(world), ranges: [{ to: 3 }, { from: 3, to: 50 }, { from: 50 }] } }),
    () => ({
      composite: {
        sources: [
          { one: { terms: { script: script(textExpression(world)) } } },
          { two: { terms: { field: 'count' } } },
        ],
      },
    }),
  ])()
}

function drawAggregation(world: World) {
  const { random } = world
  if (random.chance(0.3)) {
    const type = random.pick(['sum', 'avg', 'min', 'max', 'stats', 'value_count', 'cardinality', 'weighted_avg'])
    const source = /count|cardinality/.test(type) ? terms(world) : numbers(world)
    return {
      drawn: {
        [type]:
          type === 'weighted_avg'
            ? { value: source.field ? { field: source.field } : source, weight: { field: 'price' } }
            : source,
      },
    }
  }
  const definition = buckets(world)
  const [type] = Object.keys(definition)
  const inside = type === 'composite' ? {} : pipelines(world, type.endsWith('histogram'))
  const summary = { [random.pick(['max_bucket', 'avg_bucket'])]: { buckets_path: 'drawn>ratio' } }
  return {
    drawn: { ...definition, aggs: { ...metrics(world), ...inside } },
    ...(inside.ratio ? world.some({ summary: [summary] }) : {}),
  }
}

export function aggregationModules(world: World): Scenario {
  const { random } = world
  const index = `${world.index}-sums`
  const lines = random
    .list(random.pick([5, 40]), (id) => [{ index: { _id: String(id) } }, scriptedValues(world)])
    .flat()
  return {
    setUp: [
      {
        method: 'PUT',
        path: `/${index}`,
        body: { settings: { number_of_replicas: 0 }, mappings: { properties: SCRIPTED_MAPPINGS } },
      },
      { method: 'POST', path: `/${index}/_bulk?refresh=true`, lines },
    ],
    draw: () => ({
      method: 'POST',
      path: `/${index}/_search?request_cache=false`,
      body: { size: 0, aggs: drawAggregation(world) },
    }),
  }
}
