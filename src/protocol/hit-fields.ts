import type { DateType, DynamicField, FieldPattern, Flat, NumberType, Schema, TextType } from './schema.js'

/** What a hit holds under `fields`, from all the parts of a body that put something there. */
export type HitFields<Body, Fields extends Schema> = Flat<
  ValuesFor<RequestsIn<Body, 'fields'>, Fields, 'source'> &
    ValuesFor<RequestsIn<Body, 'docvalue_fields'>, Fields, 'column'> &
    ValuesFor<RequestsIn<Body, 'stored_fields'>, Fields, 'store'> &
    ValuesFor<RequestsIn<Body, 'collapse'>, Fields, 'group'> & {
      -readonly [Name in keyof NonNullable<Body['script_fields' & keyof Body]> as 'script_fields' extends keyof Body
        ? Name
        : never]?: unknown[]
    }
>

/** Where a value is read from, which decides how some types are written. */
type Origin = 'source' | 'column' | 'store' | 'group'
type Request = { field: string; format?: unknown }

type RequestsIn<Body, Key> = Spelt<Body[Key & keyof Body]>
type Spelt<Given> = Given extends readonly (infer Item)[]
  ? Spelt<Item>
  : Given extends string
    ? { field: Given }
    : Extract<Given, Request>

type ValuesFor<Requests extends Request, Fields extends Schema, From extends Origin> = [Requests] extends [never]
  ? unknown
  : string extends keyof Fields | Requests['field']
    ? Record<string, unknown[]>
    : [Extract<Requests['field'], FieldPattern | DynamicField>] extends [never]
      ? Named<Requests, Fields, From, ''>
      : Named<Exclude<Requests, { field: FieldPattern | DynamicField }>, Fields, From, ''> & Record<string, unknown[]>

/** `fields` gathers what is inside a nested field under that field, with one object for each of its objects. */
type Named<Requests extends Request, Fields extends Schema, From extends Origin, Parent extends string> = {
  [Key in KeyFor<Requests['field'], Fields, From, Parent>]?: (TypeAt<Fields, `${Parent}${Key}`> extends 'nested'
    ? Named<Requests, Fields, From, `${Parent}${Key}.`>
    : ValueFor<Extract<Requests, { field: `${Parent}${Key}` }>, Fields[`${Parent}${Key}`], From>)[]
}

type KeyFor<Path, Fields extends Schema, From, Parent extends string> = Path extends `${Parent}${infer Rest}`
  ? Path extends keyof Fields
    ? From extends 'source'
      ? UpToNested<Rest, Fields, Parent>
      : Rest
    : never
  : never

type UpToNested<
  Rest extends string,
  Fields extends Schema,
  Parent extends string,
> = Rest extends `${infer Head}.${infer Tail}`
  ? TypeAt<Fields, `${Parent}${Head}`> extends 'nested'
    ? Head
    : `${Head}.${UpToNested<Tail, Fields, `${Parent}${Head}.`>}`
  : Rest

type TypeAt<Fields extends Schema, Path> = Path extends keyof Fields ? Fields[Path]['type'] : undefined

type ValueFor<Asked, Field extends Schema[string], From> = From extends 'group'
  ? Plain<Field> | null
  : Field['type'] extends 'geo_point'
    ? Point<Asked, From>
    : [From, Field['type'], 'format'] extends ['column', NumberType, keyof Asked]
      ? string
      : Plain<Field>

type Point<Asked, From> = From extends 'source'
  ? Asked extends { format: infer Format }
    ? Format extends 'wkt'
      ? string
      : unknown
    : { type: 'Point'; coordinates: number[] }
  : string

type Plain<Field extends Schema[string]> = Field['type'] extends 'keyword'
  ? Extract<Field['value'], string> extends never
    ? string
    : Extract<Field['value'], string>
  : Field['type'] extends TextType | DateType | 'ip' | 'binary'
    ? string
    : Field['type'] extends NumberType | 'dense_vector'
      ? number | (Field['type'] extends 'long' ? Extract<Field['value'], bigint> : never)
      : Field['type'] extends 'boolean'
        ? boolean
        : unknown
