import { spend, spendOnItems } from './budget.js'
import { castError, nullError } from './failure.js'
import {
  classNameOf,
  compareValues,
  hashOf,
  JavaObject,
  joinKeys,
  joinTexts,
  keyOf,
  textOf,
  type Value,
} from './value.js'

/** What a for-each loop can run over, apart from an `ArrayList`. */
export abstract class Sequence extends JavaObject {
  abstract items(): Value[]

  override text(): string {
    return textOf(this.items())
  }
}

/** The items of a collection, for reading. The caller pays for going through them. */
export function itemsOf(value: Value): Value[] {
  if (value === null) throw nullError('iterate')
  if (!Array.isArray(value) && !(value instanceof Sequence)) throw castError(classNameOf(value), 'Iterable')
  const items = Array.isArray(value) ? value : value.items()
  spend(items.length)
  return items
}

export function copyOf(value: Value): Value[] {
  const items = itemsOf(value)
  spendOnItems(items.length)
  return [...items]
}

/** Such as an `int[]`. */
export class JavaArray extends Sequence {
  readonly className: string

  constructor(
    readonly itemType: string,
    readonly values: Value[],
  ) {
    super()
    this.className = `${itemType}[]`
  }

  items(): Value[] {
    return this.values
  }
}

export class MapEntry extends JavaObject {
  readonly className = 'Map.Entry'

  constructor(
    readonly name: Value,
    public value: Value,
  ) {
    super()
  }

  override key(): string {
    return `Entry${joinKeys([keyOf(this.name), keyOf(this.value)])}`
  }

  override hash(): number {
    return hashOf(this.name) ^ hashOf(this.value)
  }

  override text(): string {
    return joinTexts([textOf(this.name), textOf(this.value)], '=')
  }
}

export type MapClass = 'HashMap' | 'LinkedHashMap' | 'TreeMap'

/** An entry takes about as much memory as this many items of a list. */
const ITEMS_PER_ENTRY = 2
const LOAD_FACTOR = 0.75

export class JavaMap extends JavaObject {
  private readonly table = new Map<string, MapEntry>()
  /** How many buckets Java's table would have by now. */
  private buckets = 16

  constructor(readonly className: MapClass = 'HashMap') {
    super()
  }

  get size(): number {
    return this.table.size
  }

  has(name: Value): boolean {
    return this.table.has(keyOf(name))
  }

  get(name: Value): Value {
    return this.table.get(keyOf(name))?.value ?? null
  }

  /** Returns the value that was there. */
  put(name: Value, value: Value): Value {
    const key = keyOf(name)
    const entry = this.table.get(key)
    const previous = entry?.value ?? null
    if (entry) entry.value = value
    else {
      spendOnItems(ITEMS_PER_ENTRY)
      this.table.set(key, new MapEntry(name, value))
      if (this.size > this.buckets * LOAD_FACTOR) this.buckets *= 2
    }
    return previous
  }

  remove(name: Value): Value {
    const previous = this.get(name)
    this.table.delete(keyOf(name))
    return previous
  }

  /** In Java's order, which shows in any list or text that a script makes from a map. */
  entries(): MapEntry[] {
    spendOnItems(this.size)
    const entries = [...this.table.values()]
    if (this.className === 'LinkedHashMap') return entries
    if (this.className === 'TreeMap') return entries.sort((left, right) => compareValues(left.name, right.name))
    const placed = entries.map((entry) => {
      const hash = hashOf(entry.name)
      return { entry, bucket: (hash ^ (hash >>> 16)) & (this.buckets - 1) }
    })
    return placed.sort((left, right) => left.bucket - right.bucket).map(({ entry }) => entry)
  }

  override key(): string {
    return `Map${joinKeys(this.entries().map(keyOf).sort())}`
  }

  override hash(): number {
    return this.entries().reduce((sum, entry) => (sum + entry.hash()) | 0, 0)
  }

  override text(): string {
    return `{${joinTexts(this.entries().map(textOf), ', ')}}`
  }
}

/** The keys, values or entries of a map. What is removed here is removed there. A set is the keys of its own map. */
export class MapView extends Sequence {
  constructor(
    readonly className: 'Collection' | 'Set' | 'HashSet' | 'LinkedHashSet' | 'TreeSet',
    readonly map: JavaMap,
    readonly part: 'keys' | 'values' | 'entries',
  ) {
    super()
  }

  itemOf(entry: MapEntry): Value {
    if (this.part === 'keys') return entry.name
    return this.part === 'values' ? entry.value : entry
  }

  items(): Value[] {
    return this.map.entries().map((entry) => this.itemOf(entry))
  }

  override key(): string {
    return this.part === 'values' ? super.key() : `Set${joinKeys(this.items().map(keyOf).sort())}`
  }

  override hash(): number {
    return this.items().reduce((sum: number, item) => (sum + hashOf(item)) | 0, 0)
  }
}
