import { randomUUID } from 'node:crypto'
import { areEqual, compareValues, hashOf, JavaObject, textOf, type Value } from '../runtime/value.js'
import type { Classes } from './java-class.js'

/** An object that is no more than its class and its text, such as an enum's constant. */
export class Named extends JavaObject {
  constructor(
    readonly className: string,
    readonly name: string,
    /** For an enum's constant, its place. */
    readonly ordinal = 0,
  ) {
    super()
  }

  override key(): string {
    return `${this.className}:${this.name}`
  }

  override text(): string {
    return this.name
  }

  override compareTo(other: Value): number {
    const isSibling = other instanceof Named && other.className === this.className
    return isSibling ? this.ordinal - other.ordinal : super.compareTo(other)
  }
}

export const OBJECT_CLASSES: Classes = {
  Object: { methods: { 'boolean equals(def)': areEqual, 'int hashCode()': hashOf, 'String toString()': textOf } },
  Comparable: { methods: { 'int compareTo(def)': compareValues } },
  Objects: {
    statics: {
      'boolean equals(def, def)': areEqual,
      'int hashCode(def)': hashOf,
      'boolean isNull(def)': (value: Value) => value === null,
      'boolean nonNull(def)': (value: Value) => value !== null,
      'def requireNonNull(Object)': (value: Value) => value,
      'String toString(def)': textOf,
      'String toString(def, def)': (value: Value, fallback: Value) => textOf(value ?? fallback),
    },
  },
  Boolean: {
    parents: ['Comparable'],
    methods: { 'boolean booleanValue()': (value: boolean) => value },
    statics: {
      'boolean parseBoolean(def)': (text: Value) => textOf(text).toLowerCase() === 'true',
      'Boolean valueOf(boolean)': (value: boolean) => value,
      'String toString(boolean)': String,
      'int compare(boolean, boolean)': compareValues,
    },
    constants: { 'Boolean TRUE': true, 'Boolean FALSE': false },
  },
  // Only the locales whose casing and names are the default ones.
  Locale: {
    constants: {
      'Locale ROOT': new Named('Locale', ''),
      'Locale ENGLISH': new Named('Locale', 'en'),
      'Locale US': new Named('Locale', 'en_US'),
    },
  },
  UUID: { statics: { 'UUID randomUUID()': () => new Named('UUID', randomUUID()) } },
  System: { statics: { 'long currentTimeMillis()': Date.now, 'long nanoTime()': process.hrtime.bigint } },
}
