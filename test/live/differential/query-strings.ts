import type { World } from './world.js'

const MINIMUMS = [1, 2, 3, -1, '50%', '100%']
const JUNK = [...'"()[]{}:^~*?\\/+-!|&<>=', 'AND', 'OR', 'NOT', 'TO', '\\u0072ed', '~x']

const escaped = (value: unknown) => String(value).replace(/[-+:!()*\s]/g, '\\$&')
const cased = (world: World) => (world.random.chance(0.15) ? world.anyWord().toUpperCase() : world.anyWord())
const prefixOf = (world: World) => [...cased(world)].slice(0, world.random.between(1, 4)).join('')

/** Now and then a stray symbol, wherever it falls. */
function withJunk(world: World, query: string): string {
  const { random } = world
  if (!random.chance(0.15)) return query
  const characters = [...query]
  return characters.toSpliced(random.below(characters.length + 1), 0, random.pick(JUNK)).join('')
}

function fieldClause(world: World): string {
  const { random } = world
  const field = world.field()
  const value = () => (field.kind === 'text' ? cased(world) : field.value())
  const bound = () => (random.chance(0.2) ? '*' : random.chance(0.2) ? `"${value()}"` : escaped(value()))
  const forms = [
    () => escaped(value()),
    () => `"${value()}"`,
    () => `(${escaped(value())} ${random.pick(['OR', 'AND', ''])} ${escaped(value())})`,
    () => random.pick(['>', '>=', '<', '<=']) + escaped(value()),
    () => `${random.pick([...'[{'])}${bound()} TO ${bound()}${random.pick([...']}'])}`,
    () => '*',
  ]
  // Without an index, Elasticsearch finds false values below false.
  const isRangeless = field.kind === 'boolean' && field.mapping.index === false
  return `${field.name}:${random.pick(isRangeless ? forms.slice(0, 3) : forms)()}`
}

function luceneAtom(world: World, depth: number): string {
  const { random } = world
  return random.pick([
    () => cased(world),
    () => world.text(1, 3),
    () => world.text(1, 3),
    () => `"${world.text(0, 3)}"${random.pick(['', '', '~2', '~'])}`,
    () => `${prefixOf(world)}*`,
    () => `${random.pick(['', '', '*', '?'])}${prefixOf(world)}${random.pick(['?', '*t', '?*'])}`,
    () => `${cased(world)}~${random.pick(['', '', '0', '1', '2', 'AUTO'])}`,
    () => `/${prefixOf(world)}${random.pick(['.*', '[a-z]+', '(ght|ttle)'])}/`,
    () => (depth > 0 ? `(${luceneQuery(world, depth - 1)})` : '*'),
  ])()
}

function luceneClause(world: World, depth: number): string {
  const { random } = world
  const anyField = () =>
    random.pick([world.field().name, world.field().name, 'nowhere', 'notes', 'notes.\\*', '*', '_id'])
  const body = random.pick([
    () => luceneAtom(world, depth),
    () => luceneAtom(world, depth),
    () => `${random.chance(0.8) ? world.field('text', 'keyword').name : anyField()}:${luceneAtom(world, depth)}`,
    () => (random.chance(0.85) ? fieldClause(world) : `_exists_:${anyField()}`),
  ])()
  return (
    random.pick(['', '', '', '', '', '+', '-', 'NOT ', '!']) +
    body +
    (random.chance(0.1) ? random.pick(['^2', '^0.5']) : '')
  )
}

function luceneQuery(world: World, depth: number): string {
  const { random } = world
  const clauses = random.list(random.pick([1, 1, 2, 2, 3]), () => luceneClause(world, depth))
  return clauses.reduce(
    (query, clause) => query + random.pick([' ', ' ', ' ', ' AND ', ' OR ', ' && ', ' || ']) + clause,
  )
}

function simpleQuery(world: World, depth: number): string {
  const { random } = world
  const operand = () =>
    random.pick(['', '', '', '', '-']) +
    random.pick([
      () => cased(world),
      () => world.word(),
      () => `"${world.text(0, 3)}"${random.pick(['', '', '~2', '~'])}`,
      () => `${prefixOf(world)}*`,
      () => `${cased(world)}~${random.pick(['', '0', '1', '5'])}`,
      () => (depth > 0 ? `(${simpleQuery(world, depth - 1)})` : '*'),
    ])()
  return random
    .list(random.between(1, 4), operand)
    .reduce((query, next) => query + random.pick([' ', ' ', ' + ', ' | ', '+', '|']) + next)
}

function sharedOptions(world: World) {
  return {
    ...world.some(
      { default_operator: ['and', 'AND', 'or'], minimum_should_match: MINIMUMS, analyze_wildcard: [true] },
      0.2,
    ),
    ...world.some(
      {
        analyzer: ['standard', 'keyword', 'stop', 'whitespace'],
        lenient: [true, false],
        quote_field_suffix: ['.text'],
        fuzzy_prefix_length: [1],
        fuzzy_max_expansions: [2],
        fuzzy_transpositions: [false],
        boost: [0.5, 2],
      },
      0.07,
    ),
  }
}

function drawFields(world: World): string[] {
  const { random } = world
  const name = () =>
    random.chance(0.15)
      ? random.pick(['*', 'notes.*', 'nowhere', world.field().name])
      : world.field('text', 'keyword').name
  return random.list(random.between(0, 3), () => name() + random.pick(['', '', '', '^2', '^0.3']))
}

export function queryString(world: World) {
  const { random } = world
  const where = random.chance(0.35)
    ? { default_field: random.pick(['title', 'body', 'body', 'label', '*', 'notes.*']) }
    : { fields: drawFields(world) }
  const rare = {
    type: ['most_fields', 'cross_fields', 'cross_fields', 'phrase', 'phrase_prefix', 'bool_prefix'],
    tie_breaker: [0.3, 1],
    phrase_slop: [2],
    fuzziness: [1, 'AUTO:2,4'],
    quote_analyzer: ['whitespace'],
    allow_leading_wildcard: [false],
    time_zone: ['+05:30'],
    rewrite: ['scoring_boolean', 'top_terms_3'],
    fuzzy_rewrite: ['constant_score'],
    escape: [true, false],
  }
  return { query: withJunk(world, luceneQuery(world, 2)), ...where, ...sharedOptions(world), ...world.some(rare, 0.07) }
}

export function simpleQueryString(world: World) {
  const flags = [
    'NONE',
    'OR|AND|PREFIX',
    'WHITESPACE|PHRASE|SLOP|NOT',
    'PRECEDENCE|ESCAPE|FUZZY|WHITESPACE',
    'ALL',
    143,
  ]
  const query = withJunk(world, withJunk(world, simpleQuery(world, 2)))
  return { query, fields: drawFields(world), ...sharedOptions(world), ...world.some({ flags }, 0.15) }
}
