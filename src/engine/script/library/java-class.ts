import type { Value } from '../runtime/value.js'

/**
 * Takes its inputs, and gives its result, unwrapped: an `int`, a `float` or a `char` is a plain number here. An input
 * is never `null` unless it is a `def`. An instance method gets its receiver first.
 */
export type Implementation = (...inputs: never[]) => unknown

/** Implementations by signature, as in `'String substring(int, int)'`. Painless tells overloads apart only by count. */
export type MethodTable = Readonly<Record<string, Implementation>>

/** What a script may do with one class. Nothing that is not listed in such a table can be reached. */
export interface JavaClass {
  readonly parents?: readonly string[]
  readonly methods?: MethodTable
  /** A constructor is named `new`. */
  readonly statics?: MethodTable
  /** By type and name, as in `'double PI'`. */
  readonly constants?: Readonly<Record<string, Value>>
}

export type Classes = Readonly<Record<string, JavaClass>>
