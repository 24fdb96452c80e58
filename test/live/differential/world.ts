import type { Random } from '../../support/random.js'
import { TYPED_MAPPINGS, typedValues } from './field-types.js'
import type { Step } from './server.js'
import { structureMappings, structureValues } from './structures.js'

export type Kind = 'text' | 'keyword' | 'integer' | 'float' | 'date' | 'boolean'

export interface FieldSpec {
  name: string
  kind: Kind
  mapping: Record<string, unknown>
  /** A value for a document, or to look for. */
  value(): unknown
  /** Another field's mapping fills it, and documents do not name it. */
  filledBy?: 'fields' | 'copy_to'
}

const WORDS = `the of a and to in red green blue light lights lighting night right bright might water waters later
  bottle battle little kettle steel steal stool run runs running runner's café crème 茶 山 小路 чай 🍵 x2 42 3.5 USB-C
  laptop laptops lap top stop mouse house moose`.split(/\s+/)
const LABELS = [
  'red',
  'Red',
  'green',
  'blue',
  'light blue',
  'bl',
  '',
  '10',
  '9',
  'é',
  'É',
  '茶',
  '🍵',
  '～',
  'a*b',
  'a.b',
]
const DAY = 86_400_000

/** One index with a drawn mapping and drawn documents, and the means to draw requests that suit it. */
export class World {
  readonly fields: FieldSpec[]
  readonly docCount: number
  /** The chance that a write is followed by a deletion, and by an update. */
  readonly churn: number

  constructor(
    readonly random: Random,
    readonly index: string,
  ) {
    this.docCount = random.pick([6, 40, 40, 150, 700])
    // Of very few documents a whole segment may be deleted, which leaves Elasticsearch's statistics only minutes later.
    this.churn = random.pick([0, 0, this.docCount > 6 ? 0.08 : 0])
    this.fields = [
      this.textField('title', 5, {
        fields: { raw: { type: 'keyword', ignore_above: 20 } },
        copy_to: 'summary',
        ...this.some({ store: [true], term_vector: ['yes'] }),
      }),
      { ...this.keywordField('title.raw', {}), value: () => this.text(1, 1), filledBy: 'fields' },
      {
        ...this.textField('summary', 3, { analyzer: 'standard', ...this.some({ search_analyzer: ['stop'] }) }),
        filledBy: 'copy_to',
      },
      this.textField(
        'body',
        45,
        this.some({ analyzer: ['stop', 'simple', 'whitespace'], position_increment_gap: [0, 2] }, 0.4),
      ),
      this.textField('notes.text', 8, this.some({ norms: [false], index_options: ['docs', 'freqs', 'offsets'] }, 0.25)),
      // It is not copied to `summary` too: which source's values Elasticsearch shows first changes with each start.
      this.keywordField('label', this.some({ index: [true], store: [true] })),
      this.keywordField(
        'code',
        this.some({ doc_values: [false], split_queries_on_whitespace: [true], index_options: ['freqs'] }),
      ),
      {
        name: 'stock',
        kind: 'integer',
        mapping: {
          type: random.pick(['long', 'integer']),
          ...this.some({ index: [false], doc_values: [false], null_value: [7], store: [true] }),
        },
        value: () => random.pick([random.below(9), String(random.below(9)), random.below(90) / 10]),
      },
      {
        name: 'day',
        kind: 'date',
        mapping: {
          type: 'date',
          format: 'yyyy/MM/dd HH:mm||yyyy/MM/dd',
          ...this.some({ index: [false], null_value: ['2024/02/29'], store: [true] }),
        },
        value: () => `2024/0${random.between(1, 4)}/${random.between(10, 28)}${random.pick(['', ' 09:30', ' 23:59'])}`,
      },
      this.keywordField(
        'notes.tag',
        this.some({ index: [false], ignore_above: [4], null_value: ['none'], norms: [true] }, 0.2),
      ),
      {
        name: 'count',
        kind: 'integer',
        mapping: { type: random.pick(['integer', 'short', 'byte']) },
        value: () => random.between(-5, 30),
      },
      {
        name: 'big',
        kind: 'integer',
        mapping: { type: 'long' },
        value: () =>
          random.chance(0.8) ? random.between(-3, 9) : random.pick([2n ** 53n, -(2n ** 60n)]) + BigInt(random.below(4)),
      },
      {
        name: 'price',
        kind: 'float',
        mapping: { type: random.pick(['float', 'double']) },
        value: () => random.between(-20, 300) / random.pick([1, 10, 100]),
      },
      { name: 'when', kind: 'date', mapping: { type: 'date' }, value: () => this.date() },
      {
        name: 'ok',
        kind: 'boolean',
        mapping: { type: 'boolean', ...this.some({ index: [false] }, 0.2) },
        value: () => random.chance(0.3),
      },
    ]
  }

  /** Each option with some chance, and then one of its values. */
  some(options: Record<string, unknown[] | (() => unknown)>, chance = 0.25): Record<string, unknown> {
    const chosen = Object.entries(options).filter(() => this.random.chance(chance))
    return Object.fromEntries(
      chosen.map(([name, values]) => [name, Array.isArray(values) ? this.random.pick(values) : values()]),
    )
  }

  /** A field of one of these kinds, or of any. */
  field(...kinds: Kind[]): FieldSpec {
    return this.random.pick(this.fields.filter(({ kind }) => kinds.length === 0 || kinds.includes(kind)))
  }

  word(): string {
    return this.random.pickSkewed(WORDS)
  }

  anyWord(): string {
    return this.random.pick(WORDS)
  }

  text(least: number, most: number): string {
    const { random } = this
    return random
      .list(
        random.between(least, most),
        () => (random.chance(0.4) ? this.anyWord() : this.word()) + (random.chance(0.08) ? '.' : ''),
      )
      .join(' ')
  }

  date(): string | number {
    const { random } = this
    const millis =
      Date.UTC(2024, 0, 1) + random.between(-40, 400) * DAY + random.pick([0, 3_600_000, random.below(DAY)])
    const iso = new Date(millis).toISOString()
    return random.pick([iso, iso, iso.slice(0, 10), millis])
  }

  id(): string {
    return String(this.random.below(this.docCount))
  }

  /** A few more documents, under a mapping that lacks some fields and has other types for some. */
  get olderIndex(): string {
    return `${this.index}-older`
  }

  /** It names both indices, and filters each in its own way. */
  get alias(): string {
    return `${this.index}-view`
  }

  /** Few refreshes, so that neither side merges: a merge drops deleted documents from the statistics. */
  setUp(): Step[] {
    const { random, index, churn } = this
    const settings = { refresh_interval: -1, number_of_replicas: 0, 'mapping.exclude_source_vectors': false }
    const batches = random.list(random.between(1, 3), () => [])
    const mostValues = new Map(this.fields.map(({ name }) => [name, random.pick([1, 1, 3])]))
    const wholeDocument = () => ({
      ...this.document(mostValues),
      ...structureValues(this),
      ...typedValues(this),
      ...this.some({ group: [...'abcdefghijklm'] }, 0.9),
    })
    for (let id = 0; id < this.docCount; id++) {
      const lines = batches[Math.floor((id * batches.length) / this.docCount)]
      lines.push({ index: { _id: String(id) } }, wholeDocument())
      if (random.chance(churn)) lines.push({ delete: { _id: this.id() } })
      if (random.chance(churn)) lines.push({ update: { _id: this.id() } }, { doc: { big: 100 + id } })
    }
    const mapped = this.fields.filter(({ filledBy }) => filledBy !== 'fields')
    const properties = {
      ...Object.fromEntries(mapped.map(({ name, mapping }) => [name, mapping])),
      ...structureMappings(this),
      ...TYPED_MAPPINGS,
      group: { type: 'keyword' },
    }
    const older = { ...properties, count: { type: 'long' }, code: undefined, day: undefined, host: undefined }
    const olderLines = random.list(8, (id) => [{ index: { _id: String(id * 3) } }, wholeDocument()]).flat()
    const create = (name: string, mappings: object, filter: object) => ({
      method: 'PUT',
      path: `/${name}`,
      body: { settings, mappings, aliases: { [this.alias]: { filter } } },
    })
    return [
      create(index, { properties }, { range: { count: { gte: 5 } } }),
      ...batches.map((lines) => ({ method: 'POST', path: `/${index}/_bulk?refresh=true`, lines })),
      create(this.olderIndex, { dynamic: false, properties: older }, { term: { ok: false } }),
      { method: 'POST', path: `/${this.olderIndex}/_bulk?refresh=true`, lines: olderLines },
    ]
  }

  private document(mostValues: Map<string, number>) {
    const { random } = this
    const present = this.fields.filter(({ filledBy }) => !filledBy && random.chance(0.85))
    const draw = ({ name, value }: FieldSpec) =>
      mostValues.get(name) === 1 ? value() : random.list(random.between(0, 3), value)
    return Object.fromEntries(present.map((field) => [field.name, random.chance(0.03) ? null : draw(field)]))
  }

  private textField(name: string, longest: number, options: object): FieldSpec {
    return { name, kind: 'text', mapping: { type: 'text', ...options }, value: () => this.text(0, longest) }
  }

  private keywordField(name: string, options: object): FieldSpec {
    return {
      name,
      kind: 'keyword',
      mapping: { type: 'keyword', ...options },
      value: () => this.random.pickSkewed(LABELS),
    }
  }
}
