import { type Kind, kindOfText } from '../values/kinds.js'
import { readNumber, unitOf } from '../values/numbers.js'

export interface Sighting {
  count: number
  /** The first value of the kind, and its line. */
  readonly example: string
  readonly line: number
}

/** Far above the 1,000 fields that an index takes by default, and low enough to keep memory flat. */
const MOST_FIELDS = 10_000
/** After so many values, nearly all of them plain text, no later value can change a field's type. */
const SURELY_TEXT = 200
const ODD_SPACE = /^ | $|\u00a0/
const MAY_HAVE_UNIT: ReadonlySet<Kind> = new Set([
  'dressed integer',
  'decimal point',
  'decimal comma',
  'thousands commas',
  'thousands points',
  'unclear point',
  'unclear comma',
])

/** What one field held, over a whole file. The file itself is the field at the root. */
export class FieldProfile {
  readonly kinds = new Map<Kind, Sighting>()
  readonly children = new Map<string, FieldProfile>()
  readonly units = new Set<string>()
  count = 0
  characters = 0
  /** Of its numbers, with any separator taken for a decimal mark. */
  least = Number.POSITIVE_INFINITY
  greatest = Number.NEGATIVE_INFINITY
  /** It has an integer that a double would round. */
  hasWideInteger = false
  /** In JSON, the first number or boolean that is in quotes. */
  quoted: Omit<Sighting, 'count'> | undefined
  /** The first label that will not equal what someone types, for its no-break or outer spaces. */
  oddlySpaced: Omit<Sighting, 'count'> | undefined
  private plainText: Sighting | undefined

  constructor(
    readonly name = '',
    /** Dotted, from the root. */
    readonly path = '',
    private readonly family = { size: 0 },
  ) {}

  child(name: string): FieldProfile {
    const known = this.children.get(name)
    if (known) return known
    const dot = name.indexOf('.')
    // The server takes a dotted name for a path.
    if (dot > 0) return this.child(name.slice(0, dot)).child(name.slice(dot + 1))
    const profile = new FieldProfile(name, this.path ? `${this.path}.${name}` : name, this.family)
    if (this.family.size++ < MOST_FIELDS) this.children.set(name, profile)
    return profile
  }

  descendants(): FieldProfile[] {
    return [...this.children.values()].flatMap((child) => [child, ...child.descendants()])
  }

  see(kind: Kind, value: string | number, line: number): void {
    const sighting = this.kinds.get(kind)
    if (sighting) sighting.count++
    else this.kinds.set(kind, { count: 1, example: String(value).slice(0, 48), line })
    this.count++
  }

  seeNumber(value: number, line: number): void {
    this.see(Number.isSafeInteger(value) ? 'integer' : 'decimal', value, line)
    this.widen(value)
  }

  seeText(text: string, line: number): Kind {
    this.characters += text.length
    if (this.plainText) {
      this.plainText.count++
      this.count++
      return 'text'
    }
    const kind = kindOfText(text)
    this.see(kind, text, line)
    if (kind === 'text' && ODD_SPACE.test(text)) this.oddlySpaced ??= { example: text.slice(0, 48), line }
    if (kind === 'integer') this.seeInteger(Number(text))
    else if (MAY_HAVE_UNIT.has(kind)) this.seeSpeltNumber(text)
    else if (kind === 'text' && this.count % SURELY_TEXT === 0 && this.countOf('text') > this.count * 0.9) {
      this.plainText = this.kinds.get(kind)
    }
    return kind
  }

  countOf(...kinds: readonly Kind[]): number {
    return kinds.reduce((count, kind) => count + (this.kinds.get(kind)?.count ?? 0), 0)
  }

  /** The earliest value of any of the kinds. */
  firstOf(...kinds: readonly Kind[]): Sighting | undefined {
    return [...this.kinds].find(([kind]) => kinds.includes(kind))?.[1]
  }

  staysWithin(limit: number): boolean {
    return this.least >= -limit && this.greatest <= limit
  }

  private seeInteger(value: number): void {
    this.widen(value)
    this.hasWideInteger ||= !Number.isSafeInteger(value)
  }

  private seeSpeltNumber(text: string): void {
    const plain = Number(text)
    this.widen(Number.isNaN(plain) ? Number(readNumber(text, ',') ?? readNumber(text, '.')) : plain)
    const unit = Number.isNaN(plain) ? unitOf(text) : undefined
    if (unit) this.units.add(unit)
  }

  private widen(value: number): void {
    if (value < this.least) this.least = value
    if (value > this.greatest) this.greatest = value
  }
}
