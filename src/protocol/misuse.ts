import type { BucketKinds, LeafKinds } from './aggregation.js'
import type { QueryOptions } from './query.js'
import type { rule, Schema } from './schema.js'

/**
 * The sentence for an object whose keys are each allowed but always fail as a set, or `never`.
 * What the object stands for is told by a key that only its expected type has.
 */
export type Misuse<Given, Allowed, Place> = typeof rule extends Allowed
  ? FieldsMisuse<Given, Allowed, Place>
  : string extends Allowed
    ? never
    : 'match_none' extends Allowed
      ? QueryMisuse<SureKeys<Given> & Allowed>
      : 'top_hits' extends Allowed
        ? AggregationMisuse<SureKeys<Given>>
        : 'value_type' extends Allowed
          ? SourceMisuse<keyof Given, Place>
          : never

/** A key whose value may be undefined may not be sent. The branches of `a ? b : c` get each other's keys in that way. */
type SureKeys<Given> = { [Key in keyof Given]-?: undefined extends Given[Key] ? never : Key }[keyof Given] & string

type IfSeveral<Keys, Sentence, Each = Keys> = Each extends unknown ? ([Keys] extends [Each] ? never : Sentence) : never

type OneFieldQuery = `match${string}` | 'term' | 'terms' | 'range' | 'prefix' | 'wildcard' | 'regexp' | 'fuzzy'

type FieldsMisuse<Given, Allowed, Place> = Place extends OneFieldQuery
  ? IfSeveral<
      Exclude<SureKeys<Given> & Allowed, keyof QueryOptions>,
      `'${Place}' takes one field. Write a query for each, and put them in a 'bool'.`
    >
  : never

type QueryMisuse<Kinds> = IfSeveral<Kinds, "A query has one kind. To combine several, put them in a 'bool'.">

type LeafKind = keyof LeafKinds<Schema>

type AggregationMisuse<Keys> =
  | IfSeveral<
      Keys & (keyof BucketKinds<Schema> | LeafKind),
      'An aggregation has one kind. Give each a name of its own.'
    >
  | ([Keys & ('aggs' | 'aggregations')] extends [never]
      ? never
      : `'${Keys & LeafKind}' makes no buckets, so it takes no sub-aggregations. Put them beside it.`)

type SourceMisuse<Keys, Place> = [Keys & ('field' | 'script')] extends [never]
  ? `'${Place & string}' needs a 'field' or a 'script'.`
  : never
