import type { Flat, Scalar, Schema } from '../../protocol/schema.js'
import type { FieldDefinitions, FieldShape } from './field-type.js'

/** As it is stored, as it may be given, or as a hit, from which Elasticsearch 9 leaves vectors out. */
type View = 'read' | 'write' | 'hit'

type Presence<Shape extends FieldShape, As extends View> = 'virtual' extends Shape['traits']
  ? 'never'
  : 'optional' extends Shape['traits']
    ? 'maybe'
    : [As, Shape['type']] extends ['hit', 'dense_vector']
      ? 'maybe'
      : 'always'

type NameIf<Name, Actual, Wanted> = Actual extends Wanted ? Name : never

export type DocumentIn<Fields extends FieldDefinitions, As extends View> = string extends keyof Fields
  ? As extends 'write'
    ? object
    : Record<string, unknown>
  : Flat<
      {
        -readonly [Name in keyof Fields as NameIf<Name, Presence<Fields[Name]['~shape'], As>, 'always'>]: ValueIn<
          Fields[Name]['~shape'],
          As
        >
      } & {
        -readonly [Name in keyof Fields as NameIf<Name, Presence<Fields[Name]['~shape'], As>, 'maybe'>]?: ValueIn<
          Fields[Name]['~shape'],
          As
        >
      }
    >

type ValueIn<Shape extends FieldShape, As extends View> = 'nullable' extends Shape['traits']
  ? ListIf<Shape, As, OneValue<Shape, As>> | null
  : ListIf<Shape, As, OneValue<Shape, As>>

type ListIf<Shape extends FieldShape, As extends View, Value> = 'array' extends Shape['traits']
  ? As extends 'write'
    ? readonly Value[]
    : Value[]
  : Value

type OneValue<Shape extends FieldShape, As extends View> = [Shape['type'], unknown] extends [
  'object' | 'nested',
  Shape['read'],
]
  ? DocumentIn<Shape['children'], As>
  : Shape[As extends 'write' ? 'write' : 'read']

/** What an update may give: objects are merged, so each may be partial, while a list replaces the stored one. */
export type ChangesIn<Fields extends FieldDefinitions> = string extends keyof Fields
  ? object
  : {
      [Name in keyof Fields as Exclude<Name, VirtualName<Name, Fields[Name]['~shape']>>]?: ChangeIn<
        Fields[Name]['~shape']
      >
    }

type VirtualName<Name, Shape extends FieldShape> = 'virtual' extends Shape['traits'] ? Name : never

type ChangeIn<Shape extends FieldShape> = 'array' extends Shape['traits']
  ? ValueIn<Shape, 'write'>
  : Shape['type'] extends 'object' | 'nested'
    ? ChangesIn<Shape['children']> | Extract<ValueIn<Shape, 'write'>, null>
    : ValueIn<Shape, 'write'>

/** Every field at any depth, under its dotted path. */
export type SchemaIn<Fields extends FieldDefinitions> = string extends keyof Fields ? Schema : FieldsByPath<Fields>

/**
 * `ByPath` again, in a form that is cheap to pass around. The compiler walks a type's arguments each time that the type
 * is passed on, and works out `keyof` afresh for one with renamed keys. For `ByPath`, each is a walk of every field.
 */
type FieldsByPath<Fields> = {
  [Path in keyof Indexed<Fields> & string]: Extract<Indexed<Fields>[Path], Schema[string]>
}

type Indexed<Fields> = ByPath<Entries<Fields, ''>>

type ByPath<All> = {
  [One in All as One extends { path: infer Path extends string } ? Path : never]: One extends {
    shape: infer Shape extends FieldShape
  }
    ? { type: Shape['type']; value: Comparable<Shape> }
    : never
}

type Entries<Fields, Prefix extends string, Name = keyof Fields> = string extends keyof Fields
  ? never
  : Name extends keyof Fields & string
    ? Fields[Name] extends { '~shape': infer Shape extends { children: unknown } }
      ? { path: `${Prefix}${Name}`; shape: Shape } | Entries<Shape['children'], `${Prefix}${Name}.`>
      : never
    : never

type Comparable<Shape extends FieldShape> = Shape['type'] extends 'date' | 'date_nanos'
  ? string | number | Date
  : [Shape['write']] extends [Scalar]
    ? Shape['write']
    : Scalar
