import type { Misuse } from './misuse.js'
import type { rule, Scalar, Schema } from './schema.js'

/**
 * The type of an argument that is both inferred and checked.
 *
 * To infer results from a request, the request's own type must be a type parameter, and TypeScript then no longer
 * objects to keys that it does not know. So we walk the request beside the type that it should have, and put a sentence
 * in place of each part that is wrong. The compiler's error then points at that part and quotes the sentence.
 */
export type Checked<Given, Expected> =
  | CheckedWhole<Given, Expected>
  // This is `never`. TypeScript 5.0 keeps literals only where it sees the `const` parameter outside a conditional.
  | Given[never]
  // So is this. `const` does not reach into the branches of `a ? b : c`, where 'price' would widen to `string`.
  | (Given[never] & Literals)

/** Where one literal is expected, all of its kind are kept. `Expected` would do that too, but builders would infer from it. */
type Literals = '' | 0 | true | readonly Literals[] | { readonly [key: string]: Literals }

/** An editor asks for completions with inference turned off, and then gets the expected type to offer them from. */
type CheckedWhole<Given, Expected> = unknown extends Given
  ? Expected
  : [Given] extends [Corrected<Given, Expected, 'the request'>]
    ? Given
    : Corrected<Given, Expected, 'the request'>

type Leaf = Scalar | null | undefined | Date | Float32Array
type Rule = { readonly [rule]: unknown }
type ObjectsIn<Expected> = Exclude<Expected, Leaf | readonly unknown[] | Rule>
type ItemsIn<Expected> = Expected extends readonly (infer Item)[] ? Item : never
type KeysIn<Expected> = Expected extends unknown ? keyof Expected : never
type ValueIn<Expected, Key> = Expected extends unknown ? (Key extends keyof Expected ? Expected[Key] : never) : never

type Corrected<Given, Expected, Place> = unknown extends Expected
  ? Given
  : unknown extends Given
    ? Expected
    : Given extends Leaf
      ? CorrectedLeaf<Given, Expected>
      : Given extends readonly unknown[]
        ? CorrectedList<Given, Expected, Place>
        : CorrectedObject<Given, Expected, ObjectsIn<Expected>, Place>

type CorrectedLeaf<Given, Expected> = Given extends Expected
  ? Given
  : [Given, Extract<Expected, Rule>] extends [string, { readonly [rule]: readonly [infer Fields, infer Need] }]
    ? [Extract<Expected, Rule>] extends [never]
      ? Expected
      : WrongField<Given, Fields, Need>
    : Expected

type CorrectedList<Given, Expected, Place> = [ItemsIn<Expected>] extends [never]
  ? Expected
  : { [Position in keyof Given]: Corrected<Given[Position], ItemsIn<Expected>, Place> }

type CorrectedObject<Given, Expected, Shapes, Place> = [Shapes] extends [never]
  ? Expected
  : [Misuse<Given, KeysIn<Shapes>, Place>] extends [never]
    ? CorrectedMembers<Given, Shapes, Place>
    : Misuse<Given, KeysIn<Shapes>, Place>

type CorrectedMembers<Given, Shapes, Place> =
  true extends IsDeclaredAs<Given, Shapes>
    ? Given
    : {
        [Key in keyof Given]: Key extends KeysIn<Shapes>
          ? Corrected<Given[Key], ValueIn<Shapes, Key>, Key>
          : WrongKey<Key, Shapes, Place>
      } & Missing<Shapes, keyof Given>

/** A value that was declared with the expected type has been checked already, and its type may have no bottom. */
type IsDeclaredAs<Given, Shapes> = Shapes extends Given
  ? [Given, keyof Given] extends [Shapes, keyof Shapes]
    ? true
    : false
  : false

type Missing<Shapes, Present> = Shapes extends unknown
  ? { [Key in keyof Shapes as Key extends Present ? never : string extends Key ? never : Key]: Shapes[Key] }
  : never

type WrongKey<Key, Shapes, Place> =
  typeof rule extends KeysIn<Shapes>
    ? NonNullable<ValueIn<Shapes, typeof rule>> extends readonly [infer Fields, infer Need]
      ? WrongField<Key, Fields, Need>
      : never
    : [Place, 'min_score'] extends ['the request', KeysIn<Shapes>]
      ? `'${Key & string}' is not a part of a search. If it is a query, put it under 'query'.`
      : `'${Key & string}' is not an option of '${Place & string}'.`

type WrongField<Name, Fields, Need> = string extends Name
  ? 'The name of a field must be known when compiling. For any other, use dynamicField(name).'
  : Name extends `${infer Path}^${number}`
    ? WrongField<Path, Fields, Need>
    : Name extends keyof Fields
      ? `${Need & string}, but '${Name & string}' is of type ${(Fields[Name] & Schema[string])['type']}.`
      : `'${Name & string}' is not a field of this index. For one outside the mapping, use dynamicField(name).`
