import { type Draw, queryText, type Scenario } from './scenario.js'
import type { World } from './world.js'

// Untidy documents, written in every way to a mapping with drawn parameters, and read back.

const STORAGE = { index: [false], doc_values: [false], store: [true] }
const NUMBER = { ...STORAGE, coerce: [false], ignore_malformed: [true], null_value: [3] }
const NUMBERS = [0, 7, -12, 2.5, '41', '3.9', 300, 70_000, 2 ** 31, 1e20, '', '1e2']
const DATES = ['2024-02-29', '2024-03-01T10:00:00.123456Z', 1_709_251_200_000, '2024/03/01', '2023-02-29', '2024']
const TEXTS = ['Red fox', 'RED', 'a much longer text', '', 12, true]

/** Each type's parameters, and values of which most suit it. */
const TYPES: Record<string, [parameters: Record<string, unknown[]>, values: unknown[]]> = {
  text: [
    { index: [false], store: [true], norms: [false], fields: [{ raw: { type: 'keyword', ignore_above: 5 } }] },
    TEXTS,
  ],
  keyword: [
    { ...STORAGE, ignore_above: [3], null_value: ['NONE'], normalizer: ['lowercase'], copy_to: ['all'] },
    TEXTS,
  ],
  ...Object.fromEntries(
    ['long', 'integer', 'short', 'byte', 'double', 'float', 'half_float'].map((type) => [type, [NUMBER, NUMBERS]]),
  ),
  boolean: [{ ...STORAGE, null_value: [true], ignore_malformed: [true] }, [true, false, 'true', 'false', '', 1]],
  date: [{ ...STORAGE, format: ['yyyy/MM/dd||date_optional_time', 'epoch_second'], ignore_malformed: [true] }, DATES],
  date_nanos: [{ ...STORAGE, ignore_malformed: [true], null_value: ['2020-01-01'] }, DATES],
  ip: [
    { ...STORAGE, ignore_malformed: [true], null_value: ['::1'] },
    ['10.0.0.1', '::ffff:1.2.3.4', '2001:DB8::1', '1.2'],
  ],
  binary: [{ store: [true] }, ['aGVsbG8=', 'AA==']],
  geo_point: [{ ignore_malformed: [true], ignore_z_value: [false] }, ['1.5,2', { lat: 91, lon: 0 }, 'u33d', '1,2,3']],
  flattened: [
    { ignore_above: [3], null_value: ['nil'], depth_limit: [1] },
    [{ a: 1 }, { a: { b: ['long one', null] } }],
  ],
  object: [{ enabled: [false], dynamic: [false, 'strict', true] }, [{ a: 1 }, { a: 'x', 'b.c': true }, {}]],
  nested: [{ dynamic: [false] }, [{ a: 1 }, { a: 2, b: 'x' }, {}]],
}

const DYNAMIC_TEMPLATES = [
  { strings: { match_mapping_type: 'string', mapping: { type: 'keyword', ignore_above: 6 } } },
  { wholes: { match_mapping_type: 'long', unmatch: '*2', mapping: { type: 'integer' } } },
  { named: { match: 'new1*', mapping: { type: '{dynamic_type}', store: true } } },
  { inner: { path_match: '*.a', mapping: { type: 'keyword', copy_to: 'all' } } },
  {
    patterned: {
      match_pattern: 'regex',
      match: '^new[02]$',
      match_mapping_type: ['double', 'date'],
      mapping: { index: false },
    },
  },
]
const ANY_VALUES = [...NUMBERS.slice(0, 6), ...DATES.slice(0, 4), ...TEXTS, { a: 1 }, { a: { b: 2.5 } }, []]

/** Elasticsearch merges an update's fields in the order of a Java hash table, which decides the first of two faults. */
function inHashOrder(document: object) {
  const bucketOf = (name: string) => {
    const hash = [...name].reduce((sum, letter) => (Math.imul(sum, 31) + letter.charCodeAt(0)) | 0, 0)
    return (hash ^ (hash >>> 16)) & 15
  }
  return Object.fromEntries(Object.entries(document).sort(([left], [right]) => bucketOf(left) - bucketOf(right)))
}

class Writer {
  readonly index: string
  readonly properties: Record<string, { type: string }>

  constructor(readonly world: World) {
    this.index = `${world.index}-writes`
    this.properties = Object.fromEntries(world.random.list(5, (place) => [`field${place}`, this.mapping()]))
  }

  mapping() {
    const [type, [parameters]] = this.world.random.pick(Object.entries(TYPES))
    return { type, ...this.world.some(parameters, 0.3) }
  }

  id = () => this.world.random.pick(['1', '2', '3', '4', 'é 5'])
  path = (endpoint: string, parameters = {}) =>
    `/${this.index}/${endpoint}/${encodeURIComponent(this.id())}${queryText(parameters)}`
  name = () => this.world.random.pick([...Object.keys(this.properties), 'new0', 'new1', 'new2', 'new3.a'])

  value(name: string) {
    const { random } = this.world
    const suited = TYPES[this.properties[name]?.type]?.[1]
    return random.chance(0.08) ? null : random.pickSkewed(suited && random.chance(0.95) ? suited : this.anyValues())
  }

  document() {
    const { random } = this.world
    const entry = (name: string) => [
      name,
      random.chance(0.2) ? random.list(2, () => this.value(name)) : this.value(name),
    ]
    return Object.fromEntries(random.list(random.between(1, 3), () => entry(this.name())))
  }

  update() {
    const options = { upsert: () => this.document(), doc_as_upsert: [true], detect_noop: [false], _source: [true] }
    return { doc: this.world.random.chance(0.2) ? {} : inHashOrder(this.document()), ...this.world.some(options) }
  }

  condition() {
    const { random } = this.world
    if (random.chance(0.75)) return {}
    return random.chance(0.5)
      ? { if_seq_no: random.below(8), if_primary_term: 1 }
      : { version: random.between(1, 9), version_type: random.pick(['external', 'external_gte']) }
  }

  private anyValues() {
    return [this.world.random.pick(ANY_VALUES)]
  }
}

function bulkLines(writer: Writer): unknown[] {
  const { random } = writer.world
  const target = { _id: writer.id() }
  return random.pick([
    () => [{ index: { ...target, ...writer.condition() } }, writer.document()],
    () => [{ index: target }, writer.document()],
    () => [{ create: target }, writer.document()],
    () => [{ update: { ...target, retry_on_conflict: 2 } }, writer.update()],
    () => [{ delete: { ...target, ...writer.condition() } }],
  ])()
}

type DrawWith = (writer: Writer) => ReturnType<Draw>

const WRITES: DrawWith[] = [
  (writer) => ({ method: 'PUT', path: writer.path('_doc', writer.condition()), body: writer.document() }),
  (writer) => ({ method: 'PUT', path: writer.path('_create'), body: writer.document() }),
  (writer) => ({ method: 'POST', path: writer.path('_update'), body: writer.update() }),
  (writer) => ({ method: 'DELETE', path: writer.path('_doc', writer.condition()) }),
  ...[2, 5].map((length) => (writer: Writer) => ({
    method: 'POST',
    path: `/${writer.index}/_bulk`,
    lines: writer.world.random.list(length, () => bulkLines(writer)).flat(),
  })),
  (writer) => {
    const name = writer.name()
    const type = writer.properties[name]?.type
    const mapping = type ? { ...writer.properties[name], ...writer.world.some(TYPES[type][0]) } : writer.mapping()
    return { method: 'PUT', path: `/${writer.index}/_mapping`, body: { properties: { [name]: mapping } } }
  },
]

/** Scores depend on when deletions are merged away, so these searches only filter. */
function search(writer: Writer) {
  const { world, index } = writer
  const name = writer.name()
  const filter = world.random.pick([
    { match_all: {} },
    { exists: { field: world.random.pick([name, '_ignored', 'all']) } },
    { match: { [name]: { query: world.random.pick(['red', 7, '2024-02-29', true]), lenient: true } } },
  ])
  const shown = world.some({ fields: [['*'], [name]], stored_fields: [['*']], docvalue_fields: [[name]] }, 0.4)
  const body = { query: { bool: { filter } }, version: true, seq_no_primary_term: true, ...shown }
  const compared = ({ hits }) => ({ body, hits: hits.hits.toSorted((left, right) => left._seq_no - right._seq_no) })
  const next = () => ({ method: 'POST', path: `/${index}/_search`, body, compared })
  return { method: 'POST', path: `/${index}/_refresh`, next }
}

const READS: DrawWith[] = [
  search,
  search,
  (writer) => ({ method: 'GET', path: writer.path('_doc', writer.world.some({ stored_fields: [writer.name()] })) }),
  (writer) => ({ method: 'GET', path: `/${writer.index}/_field_caps?fields=field*,new*` }),
  (writer) => ({ method: 'HEAD', path: writer.path('_doc') }),
  (writer) => ({ method: 'GET', path: `/${writer.index}/_mapping` }),
  (writer) => ({ method: 'GET', path: `/${writer.index}/_mapping/field/${writer.name()}*` }),
]

export function writes(world: World): Scenario {
  const { random } = world
  const writer = new Writer(world)
  const mappings = {
    properties: { ...writer.properties, all: { type: 'text' } },
    ...world.some({ dynamic: [false, 'strict'], numeric_detection: [true], date_detection: [false] }, 0.15),
    ...world.some({ _source: [{ excludes: ['new1', 'field0', '*.a'] }, { includes: ['field*'] }] }, 0.15),
    ...world.some({ dynamic_templates: () => DYNAMIC_TEMPLATES.filter(() => random.chance(0.4)) }, 0.5),
  }
  const settings = { number_of_replicas: 0, 'translog.durability': 'async' }
  return {
    setUp: [{ method: 'PUT', path: `/${writer.index}`, body: { settings, mappings } }],
    draw: () => ({ ...random.pick(random.chance(0.6) ? WRITES : READS)(writer), writes: true }),
    mappings: { ...mappings, ...writer.properties, properties: undefined },
  }
}
