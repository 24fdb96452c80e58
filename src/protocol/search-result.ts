import type { AggregationResults, AggregationsIn } from './aggregation-result.js'
import type { HitFields } from './hit-fields.js'
import type { InnerRequest, InnerRequestsIn } from './inner-hits.js'
import type { ShardCounts } from './replies.js'
import type { DynamicField, FieldPattern, Flat, Schema } from './schema.js'
import type { SortValue } from './search.js'
import type { ObjectAt, SourceIn } from './source-filter.js'

/** The reply to a search, with what its body asked for and nothing else. */
export type SearchResult<Body, Fields extends Schema, Source> = Flat<
  {
    took: number
    timed_out: boolean
    terminated_early?: boolean
    _shards: ShardCounts
    hits: Hits<Body, Fields, Source>
  } & IfAsked<
    Body,
    'aggs' | 'aggregations',
    { aggregations: AggregationResults<AggregationsIn<Body>, Fields, Source> }
  > &
    IfAsked<Body, 'suggest', { suggest: Suggestions<Asked<Body, 'suggest'>, Source> }> &
    IfAsked<Body, 'pit', { pit_id: string }> &
    IfAsked<Body, 'profile', { profile: unknown }>
>

type Asked<Body, Key> = NonNullable<Body[Key & keyof Body]>

/** `Part` if the body has the key, an optional `Part` if it may have it, and otherwise nothing. */
type IfAsked<Body, Key, Part> = [Key & keyof Body] extends [never]
  ? unknown
  : [Extract<Body[Key & keyof Body], undefined | false>] extends [never]
    ? Part
    : Partial<Part>

/** With a `Path`, the hits are objects of the nested field there. */
export interface Hits<Body, Fields extends Schema, Source, Path extends string = ''> {
  total: Body extends { track_total_hits: false } ? undefined : { value: number; relation: 'eq' | 'gte' }
  max_score: number | null
  hits: Hit<Body, Fields, Source, Path>[]
}

export type Hit<Body, Fields extends Schema, Source, Path extends string = ''> = Flat<
  {
    _index: string
    _id: Body extends { stored_fields: '_none_' } ? undefined : string
    /** Null when the hits are sorted by something else. */
    _score: 'sort' extends keyof Body ? number | null : number
    _source: ObjectAt<SourceIn<Body, Source>, Path>
    _routing?: string
    _ignored?: string[]
    _nested?: NestedPlace
    matched_queries?: string[]
  } & IfAsked<Body, 'sort', { sort: SortValue[] }> &
    InnerHitsPart<InnerRequestsIn<Body>, Fields, Source> &
    IfAsked<Body, 'fields' | 'docvalue_fields' | 'stored_fields', { fields?: HitFields<Body, Fields> }> &
    IfAsked<Body, 'highlight', { highlight?: { [Path in Highlighted<Asked<Body, 'highlight'>>]?: string[] } }> &
    IfAsked<Body, 'script_fields' | 'collapse', { fields: HitFields<Body, Fields> }> &
    IfAsked<Body, 'version', { _version: number }> &
    IfAsked<Body, 'seq_no_primary_term', { _seq_no: number; _primary_term: number }> &
    IfAsked<Body, 'explain', { _explanation: Explanation }>
>

/** Which object of which nested field a hit is, level by level. */
export interface NestedPlace {
  field: string
  offset: number
  _nested?: NestedPlace
}

type InnerHitsPart<Requests, Fields extends Schema, Source> = [Requests] extends [never]
  ? unknown
  : true extends Requests['sure' & keyof Requests]
    ? { inner_hits: InnerResults<Requests, Fields, Source> }
    : { inner_hits?: InnerResults<Requests, Fields, Source> }

type InnerResults<Requests, Fields extends Schema, Source> = {
  [One in Requests as One extends InnerRequest ? One['name'] : never]: One extends InnerRequest
    ? { hits: Hits<One['body'], Fields, Source, One['path']> } | (One['sure'] extends true ? never : undefined)
    : never
}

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
