import type { FieldMapping } from '../protocol/replies.js'
import type { Kind } from './cell-kind.js'

interface Sighting {
  count: number
  /** The first value of the kind, and its line. */
  readonly example: string
  readonly line: number
}

/** Elasticsearch's own limit for a guessed keyword. */
const LONGEST_LABEL = 256
const SHORTEST_PROSE = 60
/** Lucene refuses a term of more than 32,766 bytes, and a character can take four. */
const LONGEST_KEYWORD = 8191
/** Far above the 1,000 fields that an index takes by default, and low enough to keep memory flat. */
const MOST_FIELDS = 10_000

/** What one field held, over a whole file. */
class FieldProfile {
  readonly kinds = new Map<Kind, Sighting>()
  readonly children = new FieldProfiles()
  private count = 0
  private characters = 0
  private hasWideInteger = false

  see(kind: Kind, text: string, line: number): void {
    const sighting = this.kinds.get(kind)
    if (sighting) sighting.count++
    else this.kinds.set(kind, { count: 1, example: text.slice(0, 40), line })
    this.count++
    this.characters += text.length
    if (kind === 'integer' && text.length > 15) this.hasWideInteger = true
  }

  /** The narrowest type that holds every value exactly. Undefined if there was no value. */
  mapping(): FieldMapping | undefined {
    if (this.count === 0) return undefined
    if (this.share('object') >= 0.5) return { properties: this.children.properties() }
    // Without `coerce: false`, a 1.5 in a later file would be indexed as 1.
    if (this.only('integer')) return { type: 'long', coerce: false }
    if (this.only('integer', 'decimal') && !this.hasWideInteger) return { type: 'double' }
    if (this.only('boolean')) return { type: 'boolean' }
    if (this.only('date')) return { type: 'date' }
    if (this.only('integer', 'decimal', 'code', 'quoted decimal'))
      return { type: 'keyword', ignore_above: LONGEST_KEYWORD }
    if (this.characters / this.count >= SHORTEST_PROSE) return { type: 'text' }
    return { type: 'text', fields: { keyword: { type: 'keyword', ignore_above: LONGEST_LABEL } } }
  }

  /** Why a field that looks like numbers or dates is not mapped as such. */
  doubt(): string | undefined {
    const type = this.mapping()?.type
    const quoted = type === 'keyword' ? this.kinds.get('quoted decimal') : undefined
    if (quoted)
      return `is kept as text, so it cannot be ranged: "${quoted.example}" on line ${quoted.line} is in quotes`
    const isCode = type === 'keyword' && !this.kinds.has('decimal')
    if (isCode || (type !== 'text' && type !== 'keyword')) return undefined
    const numbers = this.share('integer', 'decimal', 'local number')
    const dates = this.share('date', 'local date')
    if (Math.max(numbers, dates) < 0.5) return undefined
    const fitting: Kind[] = numbers > dates ? ['integer', 'decimal'] : ['date']
    const odd = [...this.kinds].find(([kind]) => !fitting.includes(kind))?.[1]
    if (!odd) return 'is kept as text: it mixes decimals with integers that are too long for a double'
    const spelling =
      numbers > dates ? 'a plain number such as 1234.5' : 'a date such as 2024-03-05 or 2024-03-05T14:30:00'
    return `is kept as text, so it cannot be ranged: "${odd.example}" on line ${odd.line} is not ${spelling}`
  }

  private only(...kinds: Kind[]): boolean {
    return this.share(...kinds) === 1
  }

  private share(...kinds: Kind[]): number {
    return kinds.reduce((count, kind) => count + (this.kinds.get(kind)?.count ?? 0), 0) / this.count
  }
}

/** The fields of a file, or of one object in it, from which the mapping is guessed. */
export class FieldProfiles {
  private readonly byName = new Map<string, FieldProfile>()

  field(name: string): FieldProfile {
    const known = this.byName.get(name)
    if (known) return known
    const profile = new FieldProfile()
    if (this.byName.size < MOST_FIELDS) this.byName.set(name, profile)
    return profile
  }

  /** The field at a dotted path, as the server understands one. */
  at(path: string, line: number): FieldProfile {
    const dot = path.indexOf('.')
    if (dot === -1) return this.field(path)
    const parent = this.field(path.slice(0, dot))
    parent.see('object', '', line)
    return parent.children.at(path.slice(dot + 1), line)
  }

  paths(): string[] {
    return [...this.byName].flatMap(([name, { children }]) => [
      name,
      ...children.paths().map((path) => `${name}.${path}`),
    ])
  }

  properties(): Record<string, FieldMapping> {
    const mapped = [...this.byName].map(([name, profile]) => [name, profile.mapping()] as const)
    // A name that the server refuses is left for it to refuse in the records that have it, and not in all.
    return Object.fromEntries(
      mapped.filter(([name, mapping]) => mapping && name.trim() !== '' && !RESERVED.test(name)),
    ) as never
  }

  doubts(prefix = ''): string[] {
    return [...this.byName].flatMap(([name, profile]) => {
      const doubt = profile.doubt()
      return [...(doubt ? [`"${prefix}${name}" ${doubt}`] : []), ...profile.children.doubts(`${prefix}${name}.`)]
    })
  }
}

const RESERVED = /^_(id|index|source|routing|ignored|seq_no|version|field_names|doc_count|tier|nested_path)$/
