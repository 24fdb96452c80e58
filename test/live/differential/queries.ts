import { typedQuery } from './field-types.js'
import { queryString, simpleQueryString } from './query-strings.js'
import type { DrawQuery } from './scenario.js'
import { functionScore, moreLikeThis } from './scoring.js'
import { knn, nested } from './structures.js'
import type { World } from './world.js'

const MINIMUMS = [0, 1, 2, 3, -1, '50%', '-34%', '100%', '2<67%', '1<-1 3<50%']
// `scoring_boolean` fails in Elasticsearch on a word that is shorter than its fuzziness.
const FUZZY_REWRITES = ['constant_score', 'top_terms_3', 'top_terms_boost_2', 'top_terms_blended_freqs_4']
const REWRITES = [...FUZZY_REWRITES, 'scoring_boolean']

const boost = (world: World) =>
  world.some({ boost: [0, 0.5, 2, 3.3], _name: ['one', 'two'].map((name) => name + world.random.below(1000)) }, 0.15)

/** Mostly a field that suits the query, and now and then one that does not. */
function fieldName(world: World, ...kinds: Parameters<World['field']>): string {
  if (world.random.chance(0.03)) return world.random.pick(['nowhere', 'notes', '_id'])
  return (world.random.chance(0.06) ? world.field() : world.field(...kinds)).name
}

function typo(world: World): string {
  const letters = [...world.anyWord()]
  const place = world.random.below(letters.length)
  return world.random
    .pick([
      letters,
      letters.toSpliced(place, 1),
      letters.with(place, 'e'),
      letters.toSpliced(place, 0, 't'),
      letters.toSpliced(place, 2, ...letters.slice(place, place + 2).reverse()),
    ])
    .join('')
}

const prefixOf = (world: World) => [...world.anyWord()].slice(0, world.random.between(1, 3)).join('')
const endingInPrefix = (world: World) => `${world.text(0, 2)} ${prefixOf(world)}${world.random.pick(['', '', '', ' '])}`
const wordOptions = (world: World) => world.some({ operator: ['and', 'or'], minimum_should_match: MINIMUMS }, 0.2)
const analyzerOption = (world: World) => world.some({ analyzer: ['standard', 'keyword', 'stop'] }, 0.08)
const fuzzyOptions = (world: World) => ({
  fuzziness: world.random.pick(['AUTO', 'AUTO', 0, 1, 2, 'AUTO:2,4']),
  ...world.some({ prefix_length: [1, 2, 9], max_expansions: [1, 3] }),
})

function match(world: World) {
  const isFuzzy = world.random.chance(0.25)
  const query = isFuzzy ? `${typo(world)} ${world.text(0, 2)}` : world.text(0, 5)
  const fuzzy = isFuzzy
    ? { ...fuzzyOptions(world), ...world.some({ fuzzy_transpositions: [false], fuzzy_rewrite: FUZZY_REWRITES }, 0.15) }
    : {}
  const rare = world.some({ lenient: [true], zero_terms_query: ['all'] }, 0.15)
  return {
    [fieldName(world, 'text', 'text', 'keyword')]: {
      query,
      ...wordOptions(world),
      ...analyzerOption(world),
      ...fuzzy,
      ...rare,
      ...boost(world),
    },
  }
}

function multiMatch(world: World) {
  const { random } = world
  const type = random.pick([
    'best_fields',
    'most_fields',
    'cross_fields',
    'cross_fields',
    'phrase',
    'phrase_prefix',
    'bool_prefix',
  ])
  const drawField = () =>
    (random.chance(0.1) ? random.pick(['*', 'notes.*', 't*']) : fieldName(world, 'text')) +
    random.pick(['', '', '^2', '^0.3'])
  const query = type.endsWith('prefix') ? endingInPrefix(world) : world.text(1, 3)
  const fuzzy = random.chance(0.15) ? fuzzyOptions(world) : {}
  const rare = world.some(
    { tie_breaker: [0, 0.3, 1], lenient: [true, false], slop: [2], zero_terms_query: ['all'] },
    0.15,
  )
  return {
    query,
    type,
    fields: random.list(random.between(0, 3), drawField),
    ...wordOptions(world),
    ...analyzerOption(world),
    ...fuzzy,
    ...rare,
    ...boost(world),
  }
}

/** Bounds as a date picker sends them: in a format of its own, with parts left out, or from `now`. */
function formattedBounds(world: World) {
  const { random } = world
  const month = () => `0${random.between(1, 9)}`
  const [format, bound] = random.pick([
    ['dd/MM/yyyy||yyyy', () => random.pick([`15/${month()}/2024`, '2024'])],
    ['yyyy-MM', () => `2024-${month()}`],
    ['epoch_second', () => 1_704_067_200 + random.below(300) * 86_400],
    ['strict_date_optional_time', () => `2024-${month()}${random.pick(['', '-15', '-15T09', '-15T09:30+02:00'])}`],
    ['basic_date', () => `2024${month()}15${random.pick(['', '||+1M/w'])}`],
    [undefined, () => `now${random.pick(['-1y', '-30M', '-900d', '+1h'])}/${random.pick([...'dMy'])}`],
  ])
  return {
    format,
    ...world.some({ [random.pick(['gt', 'gte'])]: bound, [random.pick(['lt', 'lte'])]: bound }, 0.7),
    ...world.some({ time_zone: ['-08:00', 'Asia/Tokyo'] }),
  }
}

function range(world: World) {
  const { random } = world
  const field = world.field('integer', 'integer', 'float', 'date', 'date', 'keyword', 'text', 'boolean')
  const bound = () => {
    if (field.kind === 'text') return world.anyWord()
    // Without an index, Elasticsearch finds false values below false.
    if (field.mapping.index === false && field.kind === 'boolean') return null
    if (field.kind === 'integer' && random.chance(0.2)) return random.between(-9, 40) / 4
    const value = field.value()
    return field.kind === 'date' && typeof value === 'string' && random.chance(0.4)
      ? `${value}||${random.pick(['/M', '+1w/d', '-3h', '/y'])}`
      : value
  }
  const bounds = { ...world.some({ [random.pick(['gt', 'gte'])]: bound, [random.pick(['lt', 'lte'])]: bound }, 0.7) }
  if (field.kind === 'date' && random.chance(0.3)) return { [field.name]: formattedBounds(world) }
  return {
    [field.name]: { ...bounds, ...world.some({ time_zone: ['+05:30', 'America/New_York'] }, 0.1), ...boost(world) },
  }
}

function exactValue(world: World, field = world.field()) {
  if (field.kind === 'text' || world.random.chance(0.04)) return world.anyWord()
  return world.random.chance(0.2) ? String(field.value()) : field.value()
}

function regexp(world: World): string {
  const { random } = world
  const part = () =>
    random.pick([
      prefixOf(world),
      '.',
      '.*',
      '[a-m]',
      '[^aeiou]+',
      '(ight|at+le)',
      's?',
      '\\w{2,4}',
      '<1-50>',
      '@',
      '~(red)',
      'E',
      'é',
      'CAFÉ',
      '[Чé]',
      '\\d',
      '"a."',
    ])
  return random.list(random.between(1, 3), part).join('') + random.pick(['', '', '.*', '&.*e.*', '|blue'])
}

const patternQuery = (world: World, value: string, extra = {}) => ({
  [fieldName(world, 'text', 'keyword')]: {
    value,
    ...extra,
    ...world.some({ case_insensitive: [true], rewrite: REWRITES }, 0.2),
    ...boost(world),
  },
})

const LEAVES: Record<string, DrawQuery> = {
  match,
  multi_match: multiMatch,
  more_like_this: moreLikeThis,
  nested,
  knn,
  range,
  query_string: queryString,
  simple_query_string: simpleQueryString,
  match_all: (world) => world.some({ boost: [0.5, 2] }),
  match_none: () => ({}),
  match_phrase: (world) => ({
    [fieldName(world, 'text')]: {
      query: world.text(1, 4),
      ...world.some({ slop: [1, 2, 3, 7, 120] }, 0.6),
      ...world.some({ zero_terms_query: ['all'] }, 0.1),
      ...analyzerOption(world),
      ...boost(world),
    },
  }),
  match_phrase_prefix: (world) => ({
    [fieldName(world, 'text')]: {
      query: endingInPrefix(world),
      ...world.some({ slop: [1, 4] }),
      // The completions are the first met, segment by segment, and in Elasticsearch an update starts a new segment.
      ...world.some({ max_expansions: [1, 2] }, world.churn === 0 ? 0.25 : 0),
      ...boost(world),
    },
  }),
  match_bool_prefix: (world) => ({
    [fieldName(world, 'text', 'keyword')]: {
      query: endingInPrefix(world),
      ...wordOptions(world),
      ...(world.random.chance(0.2) ? fuzzyOptions(world) : {}),
      ...boost(world),
    },
  }),
  term(world) {
    const field = world.field()
    return {
      [field.name]: {
        value: exactValue(world, field),
        ...world.some({ case_insensitive: [true] }, 0.15),
        ...boost(world),
      },
    }
  },
  terms(world) {
    const field = world.field()
    if (world.random.chance(0.2)) return { [field.name]: { index: world.index, id: world.id(), path: field.name } }
    if (world.random.chance(0.05)) return { _index: [world.random.pick([world.index, world.olderIndex, world.alias])] }
    return { [field.name]: world.random.list(world.random.below(5), () => exactValue(world, field)), ...boost(world) }
  },
  ids: (world) => ({ values: world.random.list(world.random.below(6), () => world.id()), ...boost(world) }),
  exists: (world) => ({ field: world.random.chance(0.15) ? 'n*' : fieldName(world), ...boost(world) }),
  prefix: (world) => patternQuery(world, prefixOf(world)),
  wildcard: (world) =>
    patternQuery(
      world,
      world.random
        .list(world.random.between(1, 3), () => world.random.pick([prefixOf(world), '*', '*', '?', 'E', '\\*']))
        .join(''),
    ),
  regexp: (world) =>
    patternQuery(world, regexp(world), world.some({ flags: ['NONE', 'INTERVAL|ANYSTRING', 'COMPLEMENT', 'ALL'] }, 0.2)),
  fuzzy: (world) => ({
    [fieldName(world, 'text', 'keyword')]: {
      value: typo(world),
      ...fuzzyOptions(world),
      ...world.some({ transpositions: [false], rewrite: FUZZY_REWRITES }, 0.2),
      ...boost(world),
    },
  }),
}

const COMPOUNDS: Record<string, DrawQuery> = {
  bool(world, inner) {
    const clauses = () => world.random.list(world.random.between(1, 3), inner)
    return {
      ...world.some({ must: clauses, filter: clauses, must_not: () => [inner()] }, 0.3),
      ...world.some({ should: clauses }, 0.7),
      ...world.some({ minimum_should_match: MINIMUMS }, 0.2),
      ...boost(world),
    }
  },
  function_score: functionScore,
  constant_score: (world, inner) => ({ filter: inner(), ...boost(world) }),
  dis_max: (world, inner) => ({
    queries: world.random.list(world.random.between(1, 3), inner),
    ...world.some({ tie_breaker: [0.4, 1] }, 0.5),
    ...boost(world),
  }),
  boosting: (world, inner) => ({
    positive: inner(),
    negative: inner(),
    negative_boost: world.random.pick([0, 0.3, 2]),
    ...boost(world),
  }),
}

export function drawQuery(world: World, depth = world.random.pick([0, 0, 1, 1, 2])): object {
  if (depth === 0 && world.random.chance(0.12)) return typedQuery(world)
  const table = depth === 0 ? LEAVES : COMPOUNDS
  const type = world.random.chance(0.3) ? Object.keys(table)[0] : world.random.pick(Object.keys(table))
  return { [type]: table[type](world, () => drawQuery(world, world.random.below(depth))) }
}
