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
    this.churn = random.pick([0, 0, 0.08])
    this.fields = [
      this.textField('title', 5, {}),
      this.textField(
        'body',
        45,
        this.some({ analyzer: ['stop', 'simple', 'whitespace'], position_increment_gap: [0, 2] }, 0.4),
      ),
      this.textField('notes.text', 8, this.some({ norms: [false], index_options: ['docs', 'freqs', 'offsets'] }, 0.25)),
      this.keywordField('label', {}),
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

  /** Few refreshes, so that neither side merges: a merge drops deleted documents from the statistics. */
  setUp(): Step[] {
    const { random, index, churn } = this
    const properties = Object.fromEntries(this.fields.map(({ name, mapping }) => [name, mapping]))
    const settings = { refresh_interval: -1, number_of_replicas: 0, 'mapping.exclude_source_vectors': false }
    const batches = random.list(random.between(1, 3), () => [])
    const mostValues = new Map(this.fields.map(({ name }) => [name, random.pick([1, 1, 3])]))
    for (let id = 0; id < this.docCount; id++) {
      const lines = batches[Math.floor((id * batches.length) / this.docCount)]
      lines.push(
        { index: { _id: String(id) } },
        {
          ...this.document(mostValues),
          ...structureValues(this),
          ...typedValues(this),
          ...this.some({ group: [...'abcdefghijklm'] }, 0.9),
        },
      )
      if (random.chance(churn)) lines.push({ delete: { _id: this.id() } })
      if (random.chance(churn)) lines.push({ update: { _id: this.id() } }, { doc: { big: 100 + id } })
    }
    return [
      {
        method: 'PUT',
        path: `/${index}`,
        body: {
          settings,
          mappings: {
            properties: { ...properties, ...structureMappings(this), ...TYPED_MAPPINGS, group: { type: 'keyword' } },
          },
        },
      },
      ...batches.map((lines) => ({ method: 'POST', path: `/${index}/_bulk?refresh=true`, lines })),
    ]
  }

  private document(mostValues: Map<string, number>) {
    const { random } = this
    const present = this.fields.filter(() => random.chance(0.85))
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
