import {
  DATE_FORMATS,
  DIRECTIONS,
  type Draw,
  FIELDS,
  formatted,
  numbers,
  type Place,
  termField,
  terms,
  ZONES,
} from './aggregation-values.js'
import type { World } from './world.js'

function rowQuery({ world, path }: Place) {
  // No faulty query is drawn here: were the search's own faulty too, either could be the one reported.
  const field = world.field('text', 'keyword')
  const queries = [
    { match: { [field.name]: field.value() } },
    { exists: { field: field.name } },
    { prefix: { [field.name]: 'l' } },
  ]
  if (path === '' && world.random.chance(0.7)) return world.random.pick(queries)
  return { range: { [FIELDS[path].numbers[0]]: { gte: world.random.below(8) } } }
}

function ranges(world: World, bound: () => unknown) {
  const list = world.random.list(world.random.between(1, 3), (place) =>
    world.some({ from: bound, to: bound, ...world.some({ key: [[`range${place}`]] }, 0.4) }, 0.7),
  )
  // Keyed ranges that have the same key would be one member twice.
  return { ranges: list, ...(list.length === 1 ? world.some({ keyed: [true] }) : {}) }
}

function dateInterval(world: World, isFine = false) {
  const { random } = world
  const units = isFine ? ['minute', 'hour', '1h', 'day', '1d'] : ['week', '1w', 'month', '1M', 'quarter', 'year']
  return {
    field: random.pick(['when', 'when', 'when', 'day', 'instant', 'nowhere']),
    ...random.pick([
      { calendar_interval: random.pick(units) },
      { fixed_interval: random.pick(isFine ? ['90s', '30m', '12h', '1d', '7d'] : ['30d', '1000h']) },
    ]),
    ...world.some({ time_zone: ZONES }, 0.4),
    ...world.some({ offset: ['+6h', '-1d', '30m'] }, 0.2),
  }
}

const ownOrder = ({ random }: World) => ({ [random.pick(['_key', '_count'])]: random.pick(DIRECTIONS) })

function dateHistogram({ world, depth }: Place) {
  const isFine = depth === 0 && world.random.chance(0.3)
  const bounds = () =>
    world.some(
      {
        min: ['2023-10-15', '2024-03-31', '2024-05-01||/y', 1.71e12],
        max: ['2024-10-27', 'now-1y/y', '2025-03-01', 1.73e12],
      },
      0.8,
    )
  return {
    ...dateInterval(world, isFine),
    ...world.some({ min_doc_count: [0, 1], format: DATE_FORMATS, order: () => ownOrder(world) }, 0.2),
    ...world.some({ [world.random.pick(['extended_bounds', 'hard_bounds'])]: bounds, missing: ['2024-06-15'] }, 0.2),
    // Keyed buckets whose labels are the same would be one member twice.
    ...(isFine ? { min_doc_count: 1 } : world.some({ keyed: [true] }, 0.1)),
  }
}

function termsBuckets(place: Place) {
  const { world } = place
  const { random } = world
  const source = terms(place)
  const spec = world.fields.find(({ name }) => name === source.field)
  const listed = () => random.list(3, spec?.value ?? (() => (source.field === 'host' ? '10.0.0.1' : '7')))
  const rule = () =>
    spec?.kind === 'keyword' && random.chance(0.6) ? random.pick(['.*e.*', '[a-g].*', 'red|é', '']) : listed()
  const order = () => (random.chance(0.3) ? [ownOrder(world), ownOrder(world)] : ownOrder(world))
  return {
    ...source,
    ...world.some({ size: [1, 3, 30], order }, 0.5),
    ...world.some({ min_doc_count: [0, 2], show_term_doc_count_error: [true] }, 0.15),
    ...(random.chance(0.07)
      ? { include: { partition: random.below(3), num_partitions: 3 } }
      : world.some({ include: rule, exclude: rule }, 0.1)),
    ...world.some(
      { shard_size: [1000], collect_mode: ['breadth_first', 'depth_first'], execution_hint: ['map'] },
      0.07,
    ),
    ...(spec?.kind === 'date' ? world.some({ format: DATE_FORMATS, time_zone: ZONES }) : {}),
  }
}

function compositeSource(place: Place) {
  const { world } = place
  const { random } = world
  const missing = random.chance(0.4)
    ? { missing_bucket: true, ...world.some({ missing_order: ['first', 'last'] }, 0.5) }
    : {}
  const common = { ...missing, ...world.some({ order: DIRECTIONS }, 0.5) }
  const field = termField(place)
  const spec = world.fields.find(({ name }) => name === field && name !== 'when' && name !== 'day')
  // With a `missing_order`, Elasticsearch is off by one after a keyword that is not in the index.
  const value = missing.missing_order && spec?.kind === 'keyword' ? undefined : spec?.value()
  return random.pick([
    { source: { terms: { field, ...common } }, after: value },
    { source: { terms: { field, ...common } }, after: missing.missing_bucket ? null : value },
    { source: { histogram: { field: numbers(place).field, interval: random.pick([2.5, 10]), ...common } }, after: 10 },
    { source: { date_histogram: { ...dateInterval(world), ...common } }, after: Date.UTC(2024, 5, 1) },
    {
      source: { date_histogram: { ...dateInterval(world, true), format: 'yyyy-MM-dd HH:mm:ss', ...common } },
      after: '2024-06-01 00:00:00',
    },
  ])
}

export function composite(place: Place) {
  const { world } = place
  const drawn = world.random.list(world.random.between(1, 4), () => compositeSource(place))
  const after = Object.fromEntries(drawn.map(({ after }, number) => [`part${number}`, after]))
  return {
    sources: drawn.map(({ source }, number) => ({ [`part${number}`]: source })),
    ...world.some({ size: [1, 3, 40], ...(Object.values(after).includes(undefined) ? {} : { after: [after] }) }, 0.6),
  }
}

/** Where the field is not mapped, Elasticsearch mixes up the buckets inside, and counts more documents than there are. */
function missingBucket(place: Place) {
  const source = terms(place)
  return ['nowhere', 'day', 'host'].includes(source.field) ? missingBucket(place) : source
}

export const BUCKETS: Record<string, Draw> = {
  terms: termsBuckets,
  histogram: (place) => ({
    ...formatted(place),
    // Fine buckets over the half floats would be more than a reply may have.
    interval: place.world.random.pick([7.5, 20, 100]) * (place.depth + 1),
    ...place.world.some(
      {
        offset: [1, -2.5],
        min_doc_count: [0, 1, 2],
        keyed: [true],
        order: () => ownOrder(place.world),
        [place.world.random.pick(['extended_bounds', 'hard_bounds'])]: [
          { min: -30, max: 50 },
          { min: 10 },
          { max: 21 },
        ],
      },
      0.2,
    ),
  }),
  date_histogram: dateHistogram,
  range: (place) => ({ ...formatted(place), ...ranges(place.world, () => place.world.random.between(-10, 60) / 2) }),
  date_range: ({ world }) => ({
    field: world.random.pick(['when', 'when', 'instant', 'nowhere']),
    ...ranges(world, () =>
      world.random.chance(0.3)
        ? `${world.random.pick(['2024-03-31||', 'now-2y/y'])}${world.random.pick(['/M', '+1M/d', '-10w'])}`
        : world.date(),
    ),
    ...world.some({ time_zone: ZONES }),
    ...world.some({ format: ['yyyy-MM-dd||strict_date_optional_time||epoch_millis'], missing: ['2024-06-15'] }, 0.15),
  }),
  geo_distance: ({ world }) => ({
    field: world.random.chance(0.9) ? 'home' : 'nowhere',
    origin: world.random.pick([
      [world.random.between(-180, 180), world.random.between(-90, 90)],
      '52.3,4.9',
      { lat: -33, lon: 151 },
    ]),
    unit: world.random.pick(['km', 'mi']),
    ...ranges(world, () => world.random.below(12) * 1000),
    ...world.some({ distance_type: ['plane', 'arc'], missing: ['10,10'] }),
  }),
  filter: rowQuery,
  filters: (place) => ({
    filters: place.world.random.pick([
      [rowQuery(place), rowQuery(place)],
      { two: rowQuery(place), one: rowQuery(place) },
    ]),
    ...place.world.some({ other_bucket: [true, false], other_bucket_key: ['rest'], keyed: [false] }, 0.2),
  }),
  missing: missingBucket,
}
