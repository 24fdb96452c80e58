import type { World } from './world.js'

// The field types that have queries, sorts and ways to be fetched of their own. Only Elasticsearch's are here:
// `scaled_float` and `search_as_you_type` are in a module that its build lacks.

export const TYPED_MAPPINGS = {
  home: { type: 'geo_point' },
  host: { type: 'ip' },
  half: { type: 'half_float' },
  instant: { type: 'date_nanos' },
  extras: { type: 'flattened' },
  folded: { type: 'keyword', normalizer: 'lowercase' },
  heading: { type: 'alias', path: 'title' },
  hint: { type: 'completion' },
}

const latitude = ({ random }: World) => random.between(-900, 900) / random.pick([10, 1000])
const longitude = ({ random }: World) => random.between(-1800, 1800) / random.pick([10, 1000])

function point(world: World) {
  const [lat, lon] = [latitude(world), longitude(world)]
  return world.random.pick([{ lat, lon }, [lon, lat], `${lat},${lon}`, `POINT (${lon} ${lat})`])
}

const address = ({ random }: World) =>
  random.chance(0.7) ? `10.${random.below(3)}.0.${random.below(20)}` : `2001:db8:${random.below(3)}::${random.below(9)}`
const half = ({ random }: World) => random.between(-3000, 3000) / random.pick([1, 10, 1000])
const instant = ({ random }: World) =>
  `2024-03-0${random.between(1, 2)}T10:00:00.00${random.below(2)}00000${random.below(4)}Z`
const colour = ({ random }: World) => random.pick(['red', 'Red', 'green', 'BLUE', '7'])

export function typedValues(world: World) {
  const { random } = world
  const several = (draw: (world: World) => unknown) => () =>
    random.chance(0.8) ? draw(world) : random.list(2, () => draw(world))
  return world.some(
    {
      home: several(point),
      host: several(address),
      half: several(half),
      instant: several(instant),
      extras: () => world.some({ a: several(colour), b: () => ({ c: colour(world) }) }, 0.7),
      folded: several(colour),
      hint: () => ({ input: `${world.anyWord()} x ${world.anyWord()}`, weight: random.below(1000) }),
    },
    0.8,
  )
}

const geoDistance = (world: World) => ({
  home: point(world),
  distance: `${world.random.between(1, 6000)}${world.random.pick(['km', 'mi', '00m', 'nmi', '000yd', '000'])}`,
  ...world.some(
    { distance_type: ['arc', 'plane'], validation_method: ['COERCE'], ignore_unmapped: [true], boost: [2] },
    0.15,
  ),
})

function geoBoundingBox(world: World) {
  const [bottom, top] = [latitude(world), latitude(world)].sort((left, right) => left - right)
  const [left, right] = [longitude(world), longitude(world)]
  return {
    home: world.random.pick([
      { top, bottom, left, right },
      { top_left: { lat: top, lon: left }, bottom_right: [right, bottom] },
      { top_right: `${top},${right}`, bottom_left: `${bottom},${left}` },
      { wkt: `BBOX (${left}, ${right}, ${top}, ${bottom})` },
    ]),
  }
}

const VALUES = {
  host: address,
  half,
  instant,
  extras: colour,
  'extras.a': colour,
  'extras.b.c': colour,
  folded: colour,
}

export function typedQuery(world: World): object {
  const { random } = world
  const [name, draw] = random.pick(Object.entries(VALUES))
  return random.pick([
    () => ({ term: { [name]: draw(world) } }),
    () => ({ match: { [name]: draw(world) } }),
    () => ({ terms: { [name]: random.list(3, () => draw(world)) } }),
    () => ({ range: { [name]: { [random.pick(['gt', 'gte', 'lt', 'lte'])]: draw(world) } } }),
    () => ({ exists: { field: random.pick([name, 'home', 'hint', 'heading']) } }),
    () => ({ term: { host: `${address(world)}/${random.between(8, 32)}` } }),
    () => ({ match: { heading: world.text(1, 3) } }),
    () => ({ geo_distance: geoDistance(world) }),
    () => ({ geo_bounding_box: geoBoundingBox(world) }),
    () => ({ function_score: { exp: { home: { origin: point(world), scale: '5000km' } } } }),
  ])()
}

export function typedSort(world: World) {
  const order = world.some({ order: ['asc', 'desc'], mode: ['min', 'max'] }, 0.5)
  const options = world.some({
    unit: ['km', 'mi'],
    distance_type: ['plane'],
    ignore_unmapped: [true],
    mode: ['avg', 'median'],
  })
  const origins = world.random.chance(0.2) ? [point(world), point(world)] : point(world)
  const distance = { home: origins, ...order, ...options }
  const name = world.random.pick(Object.keys(VALUES))
  return { sort: [world.random.chance(0.3) ? { _geo_distance: distance } : { [name]: order }] }
}

export function fetchedFields(world: World) {
  const { random } = world
  const withColumn = () =>
    random.pick([...Object.keys(VALUES), 'home', world.field('keyword', 'integer', 'float', 'date', 'boolean').name])
  const formatted = () => ({
    field: random.pick(['when', 'day', 'instant']),
    format: random.pick(['epoch_millis', 'epoch_second', 'yyyy-MM-dd', 'strict_date_optional_time_nanos', 'EEE d MMM']),
  })
  const fromColumns = [withColumn, withColumn, formatted, () => ({ field: 'price', format: '#.0' }), () => 'co*']
  const fromSource = [
    withColumn,
    formatted,
    () => world.field().name,
    () => random.pick(['h*', 'pets.*', 'notes.*', 'title*', '*', '_id', '_index', '_ignored', 'spot']),
    () => ({ field: random.pick(['code', 'd*']), include_unmapped: true }),
    () => ({ field: 'home', format: random.pick(['wkt', 'geojson']) }),
  ]
  const stored = ['title', 'label', 'stock', 'day', '*', '_source', 'count']
  return random.pick([
    () => ({ docvalue_fields: random.list(3, () => random.pick(fromColumns)()) }),
    () => ({ fields: random.list(2, () => random.pick(fromSource)()) }),
    () => ({ fields: random.list(2, () => random.pick(fromSource)()) }),
    () => ({
      _source: undefined,
      stored_fields: random.chance(0.2) ? '_none_' : random.list(2, () => random.pick(stored)),
    }),
  ])()
}

export function suggest(world: World) {
  const { random } = world
  const typed = [...world.anyWord()].slice(0, random.between(1, 6))
  const misspelt = typed.with(random.below(typed.length), 't').join('')
  const term = world.some({
    suggest_mode: ['popular', 'always'],
    sort: ['frequency'],
    prefix_length: [0, 2],
    min_word_length: [2],
    max_term_freq: [0.5],
    size: [1],
  })
  const completion = world.some({
    size: [1, 9],
    skip_duplicates: [true],
    fuzzy: [true, { fuzziness: 2, prefix_length: 0 }],
  })
  return {
    suggest: {
      words: { text: `${misspelt} ${world.anyWord()}`, term: { field: 'body', ...term } },
      hints: { prefix: random.chance(0.7) ? typed.join('') : misspelt, completion: { field: 'hint', ...completion } },
    },
  }
}
