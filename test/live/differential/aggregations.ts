import type { World } from './world.js'

// Trees of the aggregations that the build of Elasticsearch has. It lacks scripts, `multi_terms`, `derivative`,
// `bucket_sort` and `bucket_selector`, which the recorded cases cover.

/** Where in a tree an aggregation is drawn. */
interface Place {
  world: World
  depth: number
  /** The nested objects that stand for documents here. */
  path: '' | 'pets' | 'pets.toys'
  /** The types of the enclosing aggregations. */
  above: string[]
}

type Draw = (place: Place) => object

const FIELDS = {
  '': {
    numbers: ['count', 'count', 'price', 'price', 'half', 'nowhere'],
    terms: ['label', 'notes.tag', 'group', 'count', 'big', 'price', 'when', 'ok', 'host', 'half', 'folded', 'extras.a'],
  },
  pets: { numbers: ['pets.age'], terms: ['pets.kind', 'pets.age'] },
  'pets.toys': { numbers: ['pets.toys.size'], terms: ['pets.toys.size'] },
}

const ZONES = ['Europe/Berlin', 'America/St_Johns', 'Australia/Lord_Howe', '-03:30']
const DIRECTIONS = ['asc', 'desc']

const termField = ({ world, path }: Place) => world.random.pick(FIELDS[path].terms)

function numbers({ world, path }: Place) {
  return { field: world.random.pick(FIELDS[path].numbers), ...world.some({ missing: [0, 7, 2.5] }, 0.15) }
}

const formatted = (place: Place) => ({ ...numbers(place), ...place.world.some({ format: ['0.0', '#,##0'] }, 0.1) })

function anyNumbers(place: Place) {
  const { random } = place.world
  return random.chance(0.85) ? formatted(place) : { field: random.pick(['when', 'ok', 'instant']) }
}

function terms(place: Place) {
  const { world } = place
  const field = termField(place)
  const spec = world.fields.find(({ name }) => name === field)
  const isText = spec?.kind === 'keyword'
  return {
    field,
    ...(spec && field !== 'big' ? world.some({ missing: isText ? ['red', 'none'] : spec.value }, 0.15) : {}),
  }
}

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

function dateInterval(world: World) {
  return {
    field: world.random.pick(['when', 'when', 'when', 'instant']),
    ...world.random.pick([
      { calendar_interval: world.random.pick(['week', 'month', '1M', 'quarter', 'year']) },
      { fixed_interval: world.random.pick(['30d', '1000h']) },
    ]),
    ...world.some({ time_zone: ZONES, offset: ['+6h', '-1d'] }),
  }
}

function topHits(place: Place) {
  const { world, path } = place
  const sort = () =>
    world.random.list(world.random.between(1, 2), () => ({ [termField(place)]: world.random.pick(DIRECTIONS) }))
  return {
    _source: world.random.pick([false, false, [termField(place)]]),
    // With no `fields` of its own, Elasticsearch lets those of the search leak in.
    fields: [world.random.pick(['nowhere', termField(place)])],
    ...world.some({ size: [1, 2, 5], from: [1], sort }, 0.35),
    // To track scores it runs the query again on each hit, and fails on one that the query did not match.
    ...(path === '' && !place.above.includes('global') ? world.some({ track_scores: [true] }) : {}),
    ...world.some({ docvalue_fields: [[termField(place)]], ...(path === '' ? { version: [true] } : {}) }, 0.1),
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
  const spec = world.fields.find(({ name }) => name === field && name !== 'when')
  // With a `missing_order`, Elasticsearch is off by one after a keyword that is not in the index.
  const value = missing.missing_order && spec?.kind === 'keyword' ? undefined : spec?.value()
  return random.pick([
    { source: { terms: { field, ...common } }, after: value },
    { source: { terms: { field, ...common } }, after: missing.missing_bucket ? null : value },
    { source: { histogram: { field: numbers(place).field, interval: random.pick([2.5, 10]), ...common } }, after: 10 },
    { source: { date_histogram: { ...dateInterval(world), ...common } }, after: Date.UTC(2024, 5, 1) },
  ])
}

function composite(place: Place) {
  const { world } = place
  const drawn = world.random.list(world.random.between(1, 4), () => compositeSource(place))
  const after = Object.fromEntries(drawn.map(({ after }, number) => [`part${number}`, after]))
  return {
    sources: drawn.map(({ source }, number) => ({ [`part${number}`]: source })),
    ...world.some({ size: [1, 3, 40], ...(Object.values(after).includes(undefined) ? {} : { after: [after] }) }, 0.6),
  }
}

const METRICS: Record<string, Draw> = {
  avg: anyNumbers,
  sum: anyNumbers,
  min: anyNumbers,
  max: anyNumbers,
  stats: anyNumbers,
  extended_stats: (place) => ({ ...anyNumbers(place), ...place.world.some({ sigma: [0, 1.5] }) }),
  value_count: (place) => (place.world.random.chance(0.1) ? { field: 'home' } : terms(place)),
  // Below its threshold, Elasticsearch's count is all but exact.
  cardinality: (place) => ({ ...terms(place), precision_threshold: 40_000 }),
  percentiles: (place) => ({
    ...numbers(place),
    ...place.world.some({ percents: [[50], [0, 33.3, 100]], keyed: [false] }, 0.4),
    ...place.world.some({ tdigest: [{ compression: 200 }, { execution_hint: 'high_accuracy' }] }, 0.1),
  }),
  // Two weights for one document are an error, which Elasticsearch misses in a bucket that it does not return.
  weighted_avg: (place) => ({
    value: numbers(place),
    weight: place.path === '' && place.depth > 0 ? { field: 'nowhere', missing: 3 } : numbers(place),
  }),
  geo_bounds: ({ world }) => ({ field: 'home', ...world.some({ wrap_longitude: [false], missing: ['10,-170'] }) }),
  top_hits: topHits,
}

const BUCKETS: Record<string, Draw> = {
  terms: (place) => ({
    ...terms(place),
    ...place.world.some(
      {
        size: [1, 3, 30],
        order: () => ({ [place.world.random.pick(['_key', '_count'])]: place.world.random.pick(DIRECTIONS) }),
      },
      0.5,
    ),
    ...place.world.some({ min_doc_count: [0, 2], show_term_doc_count_error: [true] }, 0.15),
  }),
  histogram: (place) => ({
    ...formatted(place),
    // Fine buckets over the half floats would be more than a reply may have.
    interval: place.world.random.pick([7.5, 20, 100]) * (place.depth + 1),
    ...place.world.some(
      { offset: [1, -2.5], min_doc_count: [1, 2], keyed: [true], extended_bounds: [{ min: -30, max: 50 }] },
      0.2,
    ),
  }),
  date_histogram: ({ world }) => ({
    ...dateInterval(world),
    ...world.some({ min_doc_count: [1], format: ['yyyy-MM-dd'], order: [{ _count: 'desc' }, { _key: 'desc' }] }, 0.2),
  }),
  range: (place) => ({ ...numbers(place), ...ranges(place.world, () => place.world.random.between(-10, 60) / 2) }),
  date_range: ({ world }) => ({
    field: 'when',
    ...ranges(world, () => world.date()),
    ...world.some({ time_zone: ZONES }),
  }),
  geo_distance: ({ world }) => ({
    field: 'home',
    origin: [world.random.between(-180, 180), world.random.between(-90, 90)],
    unit: world.random.pick(['km', 'mi']),
    ...ranges(world, () => world.random.below(12) * 1000),
    ...world.some({ distance_type: ['plane'] }),
  }),
  filter: rowQuery,
  filters: (place) => ({
    filters: place.world.random.pick([
      [rowQuery(place), rowQuery(place)],
      { one: rowQuery(place), two: rowQuery(place) },
    ]),
    ...place.world.some({ other_bucket: [true] }),
  }),
  missing: terms,
}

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
function drawValuePath(world: World, aggs: object): string | undefined {
  const paths = Object.entries(aggs).flatMap(([name, definition]) => {
    const [type] = Object.keys(definition)
    if (type.endsWith('stats')) return [`${name}.${world.random.pick(['count', 'min', 'max'])}`]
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
  if (type === 'terms' && valuePath && world.random.chance(0.4))
    options.order = { [valuePath]: world.random.pick(DIRECTIONS) }
  if (type.endsWith('histogram') && !options.min_doc_count && world.random.chance(0.3))
    aggs.running = { cumulative_sum: { buckets_path: valuePath ?? '_count' } }
  return { [type]: options, aggs }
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
      },
    }
  }
  return list
}

export function aggregations(world: World) {
  return { aggs: drawList({ world, depth: 0, path: '', above: [] }, world.random.between(1, 2)) }
}
