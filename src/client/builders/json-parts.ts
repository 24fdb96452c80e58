import type { Flat } from '../../protocol/schema.js'

export type NoOptions = Record<never, never>

/** An object with one key. For a union of names, it is one of them and not all. */
export type Keyed<Key extends string, Value> = Key extends unknown ? { [Only in Key]: Value } : never

export type Merged<Base, Options> = Flat<Base & Options>

export function keyed<Key extends string, Value>(key: Key, value: Value): Keyed<Key, Value> {
  return { [key]: value } as Keyed<Key, Value>
}

export function merged<Base extends object, Options extends object>(
  base: Base,
  options?: Options,
): Merged<Base, Options> {
  return { ...base, ...options } as Merged<Base, Options>
}
