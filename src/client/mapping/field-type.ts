import type { FieldMapping } from '../../protocol/replies.js'

export type Trait = 'array' | 'optional' | 'nullable' | 'virtual'

/** What the compiler knows of a field. None of it exists at run time. */
export interface FieldShape {
  readonly type: string
  /** One value, as it comes back. */
  readonly read: unknown
  /** One value, as it may be given. */
  readonly write: unknown
  readonly traits: Trait
  /** An object's properties, or a leaf's multi-fields. */
  readonly children: FieldDefinitions
}

export interface FieldDefinitions {
  readonly [name: string]: { readonly '~shape': FieldShape }
}

export type NoFields = Record<never, never>

/** A field's mapping. It serialises as the plain JSON that Elasticsearch takes; the methods shape documents' types. */
export interface Field<
  Type extends string,
  Read,
  Write = Read,
  Children extends FieldDefinitions = NoFields,
  Traits extends Trait = never,
> {
  readonly type: Type
  readonly '~shape': { type: Type; read: Read; write: Write; traits: Traits; children: Children }
  /** Documents hold a list of these. */
  array(): Field<Type, Read, Write, Children, Traits | 'array'>
  /** Documents may leave it out. */
  optional(): Field<Type, Read, Write, Children, Traits | 'optional'>
  /** Documents may hold null in its place. */
  nullable(): Field<Type, Read, Write, Children, Traits | 'nullable'>
  /** Says what documents hold, where the default is too wide or wrong: `field.date().as<number>()`. */
  as<Value>(): Field<Type, Value, Value, Children, Traits>
}

const exactFields = new WeakSet<object>()

/** The methods are not enumerable, so the result compares and prints as the mapping alone. */
export function createField<Result>(mapping: FieldMapping, exact = false): Result {
  const created = { ...mapping }
  const itself = { value: () => created }
  if (exact) exactFields.add(created)
  return Object.defineProperties(created, { array: itself, optional: itself, nullable: itself, as: itself }) as Result
}

/** Whether the field's values are read as bigints, small or large. */
export function isExact(mapping: FieldMapping): boolean {
  return exactFields.has(mapping)
}
