import { doubleText, floatText } from '../../json/java-number.js'
import { spend, spendOnComparing, spendOnText } from './budget.js'
import { castError, nullError } from './failure.js'

/** All that a script can hold. A `number` is a double, a `bigint` is a long, and an array is an `ArrayList`. */
export type Value = null | boolean | string | number | bigint | Int | Float | Char | Value[] | JavaObject

/** A byte and a short are held as ints too. */
export class Int {
  private widened: bigint | undefined = undefined

  constructor(readonly value: number) {}

  /** Kept, because making a bigint is slow, and a literal or a parameter meets the long of each document. */
  get long(): bigint {
    this.widened ??= BigInt(this.value)
    return this.widened
  }
}

export class Float {
  constructor(readonly value: number) {}
}

export class Char {
  constructor(readonly value: number) {}
}

let identities = 0

/** Any other object. A script reaches nothing of it but what the library lists for its class. */
export abstract class JavaObject {
  abstract readonly className: string
  private identity: number | undefined

  /** The same for objects that are `equals`, and for no others. */
  key(): string {
    this.identity ??= ++identities
    return `@${this.identity}`
  }

  hash(): number {
    return hashOf(this.text())
  }

  text(): string {
    return this.className
  }

  compareTo(_other: Value): number {
    throw castError(this.className, 'Comparable')
  }
}

/** A lambda or a method reference. */
export class Lambda extends JavaObject {
  readonly className = 'Function'

  constructor(readonly call: (...values: Value[]) => Value) {
    super()
  }
}

export function classNameOf(value: Value): string {
  switch (typeof value) {
    case 'string':
      return 'String'
    case 'number':
      return 'Double'
    case 'bigint':
      return 'Long'
    case 'boolean':
      return 'Boolean'
  }
  if (value instanceof JavaObject) return value.className
  if (value instanceof Int) return 'Integer'
  if (value instanceof Float) return 'Float'
  if (value instanceof Char) return 'Character'
  return value === null ? 'null' : 'ArrayList'
}

/** Java's `String.valueOf`. */
export function textOf(value: Value): string {
  if (typeof value === 'number') return doubleText(value)
  if (typeof value !== 'object' || value === null) return String(value)
  if (value instanceof JavaObject) return value.text()
  if (value instanceof Int) return String(value.value)
  if (value instanceof Float) return floatText(value.value)
  return value instanceof Char ? String.fromCharCode(value.value) : `[${joinTexts(value.map(textOf), ', ')}]`
}

export function joinTexts(texts: readonly string[], separator: string): string {
  spend(texts.length)
  spendOnText(texts.reduce((length, text) => length + text.length + separator.length, 0))
  return texts.join(separator)
}

/** A text that is the same for values that are `equals`, and for no others. */
export function keyOf(value: Value): string {
  if (typeof value === 'string') {
    spendOnComparing(value)
    return value.startsWith('\0') ? `\0${value}` : value
  }
  if (value instanceof JavaObject) return `\0${value.key()}`
  return Array.isArray(value) ? `\0List${joinKeys(value.map(keyOf))}` : `\0${classNameOf(value)}:${textOf(value)}`
}

export function joinKeys(keys: readonly string[]): string {
  return joinTexts(
    keys.map((key) => `${key.length}:${key}`),
    '',
  )
}

/** Java's `equals`, by which the int 1 is not the long 1. */
export function areEqual(left: Value, right: Value): boolean {
  if (typeof left === 'string' && typeof right === 'string' && left.length === right.length) spendOnComparing(left)
  if (typeof left !== 'object' || typeof right !== 'object' || !left || !right) return Object.is(left, right)
  if (left instanceof Int) return right instanceof Int && left.value === right.value
  return left === right || keyOf(left) === keyOf(right)
}

/** Java's `compareTo`, which takes only a value of the same class. */
export function compareValues(left: Value, right: Value): number {
  if (left === null || right === null) throw nullError('compare')
  if (left instanceof JavaObject) return left.compareTo(right)
  if (Array.isArray(left)) throw castError('ArrayList', 'Comparable')
  if (classNameOf(left) !== classNameOf(right)) throw castError(classNameOf(right), classNameOf(left))
  if (typeof left === 'string') return compareTexts(left, right as string)
  if (typeof left === 'bigint') return Math.sign(Number(left - (right as bigint)))
  if (typeof left !== 'object') return compareDoubles(Number(left), Number(right))
  const other = (right as typeof left).value
  return left instanceof Char ? left.value - other : compareDoubles(left.value, other)
}

/** NaN comes last, and -0 before 0. */
export function compareDoubles(left: number, right: number): number {
  if (left < right) return -1
  if (left > right) return 1
  const rank = (value: number): number => Number(Number.isNaN(value)) - Number(Object.is(value, -0))
  return Math.sign(rank(left) - rank(right))
}

export function compareTexts(left: string, right: string): number {
  const shared = Math.min(left.length, right.length)
  let place = 0
  while (place < shared && left.charCodeAt(place) === right.charCodeAt(place)) place++
  spend(place)
  return place < shared ? left.charCodeAt(place) - right.charCodeAt(place) : left.length - right.length
}

const bits = new DataView(new ArrayBuffer(8))

/** Java's `hashCode`. It decides the order of a `HashMap`, and scripts use it to sample. */
export function hashOf(value: Value): number {
  if (typeof value === 'string') {
    spend(value.length)
    let hash = 0
    for (let place = 0; place < value.length; place++) hash = (Math.imul(hash, 31) + value.charCodeAt(place)) | 0
    return hash
  }
  if (typeof value === 'number' || typeof value === 'bigint') {
    if (typeof value === 'number') bits.setFloat64(0, value)
    else bits.setBigInt64(0, value)
    return bits.getInt32(0) ^ bits.getInt32(4)
  }
  if (typeof value === 'boolean') return value ? 1231 : 1237
  if (value instanceof JavaObject) return value.hash()
  if (value instanceof Float) {
    bits.setFloat32(0, value.value)
    return bits.getInt32(0)
  }
  if (!Array.isArray(value)) return value?.value ?? 0
  spend(value.length)
  return value.reduce((hash: number, item) => (Math.imul(hash, 31) + hashOf(item)) | 0, 1)
}
