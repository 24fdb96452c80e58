import type { DynamicField, FieldPattern } from './schema.js'

/** What is left of a source after a body's `_source` filter. */
export type SourceIn<Body, Source> = '_source' extends keyof Body
  ? IsAnyFilter<Body['_source']> extends true
    ? Partial<Source>
    : Filtered<Source, Body['_source']>
  : Body extends { stored_fields: unknown } | { script_fields: unknown }
    ? Source | undefined
    : Source

/** As in a body that is declared with the type of all bodies, and filled in at run time. */
type IsAnyFilter<Filter> = false | DynamicField extends Filter ? true : false

type Filtered<Source, Filter> = Filter extends false
  ? undefined
  : Filter extends true | undefined
    ? Source
    : Filter extends string | readonly unknown[]
      ? Including<Source, Filter>
      : Excluding<
          'includes' extends keyof Filter ? Including<Source, Filter['includes']> : Source,
          'excludes' extends keyof Filter ? PathsIn<Filter['excludes']> : never
        >

type PathsIn<Filter> = Extract<Filter extends readonly (infer Path)[] ? Path : Filter, string>
type Below<Paths, Key> = Paths extends `${Key & string}.${infer Rest}` ? Rest : never
type IsOpen<Paths> = string extends Paths
  ? true
  : [Extract<Paths, FieldPattern | DynamicField>] extends [never]
    ? false
    : true

/** A list that is not a tuple was made at run time, and may hold any of its possible paths. */
type Including<Source, Filter> = [PathsIn<Filter>] extends [never]
  ? Source
  : IsOpen<PathsIn<Filter>> extends true
    ? Partial<Source>
    : number extends (Filter extends readonly unknown[] ? Filter['length'] : 0)
      ? Partial<Picked<Source, PathsIn<Filter>>>
      : Picked<Source, PathsIn<Filter>>

type Picked<Source, Paths> = Source extends readonly (infer Item)[]
  ? Picked<Item, Paths>[]
  : string extends keyof Source
    ? Source
    : Source extends object
      ? {
          [Key in keyof Source as Key extends Paths
            ? Key
            : [Below<Paths, Key>] extends [never]
              ? never
              : Key]: Key extends Paths ? Source[Key] : Picked<Source[Key], Below<Paths, Key>>
        }
      : Source

type Excluding<Source, Paths> = [Paths] extends [never]
  ? Source
  : IsOpen<Paths> extends true
    ? Partial<Source>
    : Source extends readonly (infer Item)[]
      ? Excluding<Item, Paths>[]
      : Source extends object
        ? { [Key in keyof Source as Exclude<Key, Paths>]: Excluding<Source[Key], Below<Paths, Key>> }
        : Source

/** The one object of the nested field at `Path` that a nested hit holds. Its filter names fields from the root. */
export type ObjectAt<Source, Path extends string> = Path extends ''
  ? Source
  : Source extends undefined
    ? undefined
    : Path extends `${infer Head}.${infer Rest}`
      ? ObjectAt<MemberOf<Source, Head>, Rest>
      : MemberOf<Source, Path>

type MemberOf<Source, Key> = string extends Key | keyof Source
  ? Record<string, unknown>
  : Key extends keyof Source
    ? OneOf<NonNullable<Source[Key]>>
    : Record<string, unknown>

type OneOf<Value> = Value extends readonly (infer Item)[] ? Item : Value
