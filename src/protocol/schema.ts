export type Scalar = string | number | bigint | boolean
export type OneOrMany<Item> = Item | readonly Item[]

export type IntegerType = 'long' | 'integer' | 'short' | 'byte' | 'unsigned_long'
export type NumberType = IntegerType | 'double' | 'float' | 'half_float' | 'scaled_float'
export type DateType = 'date' | 'date_nanos'
export type KeywordType = 'keyword' | 'constant_keyword' | 'wildcard' | 'flattened'
export type TextType = 'text' | 'match_only_text' | 'search_as_you_type'
export type StringType = KeywordType | TextType
/** Types with one column of values, which sorting and aggregating read. */
export type ColumnType = KeywordType | NumberType | DateType | 'boolean' | 'ip'
export type TermType = ColumnType | TextType

/** What the types know of an index: each field under its dotted path, with its type and the values to compare it to. */
export interface Schema {
  readonly [path: string]: { readonly type: string; readonly value: unknown }
}

/** The type that `dynamicField` gives a name. It is allowed wherever a field is. */
export type DynamicField = 'dynamicField(name)'

type NamesOfType<Fields extends Schema, Type extends string> = {
  [Path in keyof Fields & string]: [Fields[Path]['type'] & Type] extends [never] ? never : Path
}[keyof Fields & string]

/** The paths of the fields that have one of these types. */
export type FieldName<Fields extends Schema, Type extends string = string> = NamesOfType<Fields, Type> | DynamicField

export type FieldValue<Fields extends Schema, Path> = string extends keyof Fields
  ? Scalar | Date
  : Path extends keyof Fields
    ? Fields[Path]['value']
    : Scalar | Date

export declare const rule: unique symbol

/** No value has this type. It sits beside a set of field names, and gives `Checked` the words to refuse others with. */
export interface FieldRule<Fields, Need extends string> {
  readonly [rule]: readonly [Fields, Need]
}

/** A field's name as a value, as in `{ field: 'price' }`. */
export type FieldOf<Fields extends Schema, Type extends string, Need extends string> =
  FieldName<Fields, Type> | FieldRule<Fields, Need>

/** Goes with an object that has fields' names as keys, as in `{ match: { title: 'laptop' } }`. */
export interface KeyedByField<Fields, Need extends string> {
  readonly [rule]?: readonly [Fields, Need]
}

export type PerField<Fields extends Schema, Type extends string, Need extends string, Value> = {
  readonly [Path in FieldName<Fields, Type>]?: Value
} & KeyedByField<Fields, Need>

export type FieldPattern = `${string}*${string}`

export interface Script {
  readonly source?: string
  readonly id?: string
  readonly lang?: string
  readonly params?: Readonly<Record<string, unknown>>
}

export type GeoPoint =
  | { readonly lat: number; readonly lon: number }
  | { readonly type: 'Point'; readonly coordinates: readonly number[] }
  | readonly [lon: number, lat: number]
  | string

export type Vector = readonly number[] | Float32Array

/** Spreads an intersection out, so that editors and errors show one plain object. */
export type Flat<Members> = Members extends unknown ? { [Key in keyof Members]: Members[Key] } : never
