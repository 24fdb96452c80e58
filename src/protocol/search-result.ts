import type { AggregationResults, AggregationsIn } from './aggregation-result.js'
import type { ShardCounts } from './replies.js'
import type { DynamicField, FieldPattern, Flat, Schema } from './schema.js'
import type { SortValue } from './search.js'

/** The reply to a search, with what its body asked for and nothing else. */
export type SearchResult<Body, Fields extends Schema, Source> = Flat<
  {
    took: number
    timed_out: boolean
    terminated_early?: boolean
    _shards: ShardCounts
    hits: Hits<Body, Source>
  } & IfAsked<
    Body,
    'aggs' | 'aggregations',
    { aggregations: AggregationResults<AggregationsIn<Body>, Fields, Source> }
  > &
    IfAsked<Body, 'suggest', { suggest: Suggestions<Asked<Body, 'suggest'>, Source> }> &
    IfAsked<Body, 'profile', { profile: unknown }>
>

type Asked<Body, Key> = NonNullable<Body[Key & keyof Body]>

/** `Part` if the body has the key, an optional `Part` if it may have it, and otherwise nothing. */
type IfAsked<Body, Key, Part> = [Key & keyof Body] extends [never]
  ? unknown
  : [Extract<Body[Key & keyof Body], undefined | false>] extends [never]
    ? Part
    : Partial<Part>

export interface Hits<Body, Source> {
  total: Body extends { track_total_hits: false } ? undefined : { value: number; relation: 'eq' | 'gte' }
  max_score: number | null
  hits: Hit<Body, Source>[]
}

export type Hit<Body, Source> = Flat<
  {
    _index: string
    _id: string
    /** Null when the hits are sorted by something else. */
    _score: 'sort' extends keyof Body ? number | null : number
    _source: SourceIn<Body, Source>
    _routing?: string
    _ignored?: string[]
    _nested?: { field: string; offset: number }
    fields?: Record<string, unknown[]>
    matched_queries?: string[]
    inner_hits?: Record<string, { hits: Hits<{ sort?: unknown }, Record<string, unknown>> }>
  } & IfAsked<Body, 'sort', { sort: SortValue[] }> &
    IfAsked<Body, 'highlight', { highlight?: { [Path in Highlighted<Asked<Body, 'highlight'>>]?: string[] } }> &
    IfAsked<Body, 'script_fields', { fields: { [Name in keyof Asked<Body, 'script_fields'>]?: unknown[] } }> &
    IfAsked<Body, 'version', { _version: number }> &
    IfAsked<Body, 'seq_no_primary_term', { _seq_no: number; _primary_term: number }> &
    IfAsked<Body, 'explain', { _explanation: Explanation }>
>

type Highlighted<Highlight> = Highlight extends { fields: infer Named }
  ? NamesIn<Named extends readonly (infer Item)[] ? Item : Named>
  : never
type NamesIn<Named> = Named extends unknown ? Widened<keyof Named & string> : never
type Widened<Name> = Name extends FieldPattern | DynamicField ? string : Name

export interface Explanation {
  value: number
  description: string
  details: Explanation[]
}

type Suggestions<Requests, Source> = {
  [Name in Exclude<keyof Requests, 'text'>]: Suggestion<SuggestedOption<Requests[Name], Source>>[]
}

type SuggestedOption<Request, Source> = Request extends { term: object }
  ? { text: string; score: number; freq: number }
  : Request extends { completion: object }
    ? { text: string; _index: string; _id: string; _score: number; _source?: Partial<Source> }
    : { text: string; score?: number; freq?: number; _id?: string; _score?: number; _source?: Partial<Source> }

type Suggestion<Option> = {
  text: string
  offset: number
  length: number
  options: Option[]
}

type SourceIn<Body, Source> = '_source' extends keyof Body
  ? Filtered<Source, Body['_source']>
  : Body extends { stored_fields: unknown } | { script_fields: unknown }
    ? Source | undefined
    : Source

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
