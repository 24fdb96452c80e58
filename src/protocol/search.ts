import type { Aggregations } from './aggregation.js'
import type { BesideFields, Knn, Query } from './query.js'
import type {
  ColumnType,
  FieldName,
  FieldOf,
  FieldPattern,
  GeoPoint,
  KeywordType,
  NumberType,
  OneOrMany,
  PerField,
  Scalar,
  Schema,
  Script,
  StringType,
} from './schema.js'

/** What decides the contents of each hit. */
export interface HitOptions<Fields extends Schema> {
  _source?: SourceFilter<Fields>
  fields?: readonly FieldRequest<Fields, string, 'fields needs a field'>[]
  docvalue_fields?: readonly FieldRequest<
    Fields,
    ColumnType | 'geo_point',
    'docvalue_fields needs a column of values'
  >[]
  stored_fields?: OneOrMany<SourcePath<Fields> | '_none_' | '_source'>
  script_fields?: Readonly<Record<string, { script: Script | string }>>
  highlight?: Highlight<Fields>
  sort?: OneOrMany<Sort<Fields>>
  version?: boolean
  seq_no_primary_term?: boolean
  explain?: boolean
  track_scores?: boolean
}

export interface TopHits<Fields extends Schema> extends HitOptions<Fields> {
  from?: number
  size?: number
}

export interface InnerHits<Fields extends Schema> extends TopHits<Fields> {
  name?: string
  /** A bare name must be in a list here. */
  sort?: readonly Sort<Fields>[] | Exclude<Sort<Fields>, string>
}

/** A search of every hit, which has no offset and no aggregations. */
export interface ScanBody<Fields extends Schema = Schema> extends HitOptions<Fields> {
  query?: Query<Fields>
  min_score?: number
  size?: number
}

/** The body of `_search`. */
export interface SearchBody<Fields extends Schema = Schema> extends ScanBody<Fields>, TopHits<Fields> {
  aggs?: Aggregations<Fields>
  aggregations?: Aggregations<Fields>
  post_filter?: Query<Fields>
  knn?: OneOrMany<Knn<Fields>>
  retriever?: Retriever<Fields>
  /** From `openPointInTime`. The reply's `pit_id` is the id for the next page. */
  pit?: { id: string; keep_alive?: string }
  search_after?: readonly SortValue[]
  track_total_hits?: boolean | number
  collapse?: {
    field: FieldOf<Fields, KeywordType | NumberType, 'collapse needs a keyword or numeric field'>
    inner_hits?: OneOrMany<InnerHits<Fields>>
    max_concurrent_group_searches?: number
  }
  rescore?: OneOrMany<Rescore<Fields>>
  suggest?: Readonly<Record<string, Suggester<Fields> | string>>
  indices_boost?: readonly Readonly<Record<string, number>>[]
  terminate_after?: number
  timeout?: string
  profile?: boolean
}

/** A query, bare or in the body of `_count`. */
export interface CountRequest<Fields extends Schema> extends Query<Fields> {
  query?: Query<Fields>
}

export type SortValue = Scalar | null
export type Order = 'asc' | 'desc'

type SourcePath<Fields extends Schema> = FieldOf<Fields, string, '_source needs a field'> | FieldPattern

export type SourceFilter<Fields extends Schema> =
  | boolean
  | OneOrMany<SourcePath<Fields>>
  | { includes?: OneOrMany<SourcePath<Fields>>; excludes?: OneOrMany<SourcePath<Fields>>; exclude_vectors?: boolean }

type FieldRequest<Fields extends Schema, Type extends string, Need extends string> =
  | FieldOf<Fields, Type, Need>
  | FieldPattern
  | { field: FieldOf<Fields, Type, Need> | FieldPattern; format?: string; include_unmapped?: boolean }

type SortNeed = 'Sorting needs a keyword, numeric, date, boolean or ip field'
type BuiltInSort = '_score' | '_doc' | '_shard_doc'

export type Sort<Fields extends Schema = Schema> =
  | FieldOf<Fields, ColumnType, SortNeed>
  | BuiltInSort
  | PerField<Fields, ColumnType, SortNeed, Order | FieldSort<Fields>>
  | { [Key in BuiltInSort]?: Order | { order?: Order } }
  | { _script: ScriptSort & { script: Script | string; nested?: NestedSort<Fields> } }
  | {
      _geo_distance: BesideFields<
        Fields,
        PerField<Fields, 'geo_point', 'Sorting by distance needs a geo_point field', OneOrMany<GeoPoint>>,
        DistanceSort & { nested?: NestedSort<Fields> }
      >
    }

export interface FieldSort<Fields extends Schema> {
  order?: Order
  mode?: 'min' | 'max' | 'sum' | 'avg' | 'median'
  missing?: Scalar
  unmapped_type?: string
  numeric_type?: 'long' | 'double' | 'date' | 'date_nanos'
  format?: string
  nested?: NestedSort<Fields>
}

export interface NestedSort<Fields extends Schema> {
  path: FieldOf<Fields, 'nested', 'A nested sort needs the path of a nested field'>
  filter?: Query<Fields>
  max_children?: number
  nested?: NestedSort<Fields>
}

export interface ScriptSort {
  type: 'number' | 'string'
  mode?: 'min' | 'max' | 'sum' | 'avg' | 'median'
  order?: Order
}

export interface DistanceSort {
  order?: Order
  unit?: string
  mode?: 'min' | 'max' | 'avg' | 'median'
  distance_type?: 'arc' | 'plane'
  ignore_unmapped?: boolean
}

interface HighlightOptions<Fields extends Schema> {
  type?: 'unified' | 'plain' | 'fvh'
  encoder?: 'default' | 'html'
  tags_schema?: 'styled'
  pre_tags?: readonly string[]
  post_tags?: readonly string[]
  fragment_size?: number
  fragmenter?: 'simple' | 'span'
  number_of_fragments?: number
  no_match_size?: number
  order?: 'score' | 'none'
  require_field_match?: boolean
  boundary_scanner?: 'sentence' | 'word' | 'chars'
  boundary_chars?: string
  boundary_max_scan?: number
  boundary_scanner_locale?: string
  max_analyzed_offset?: number
  phrase_limit?: number
  highlight_query?: Query<Fields>
  matched_fields?: readonly FieldName<Fields, StringType>[]
}

type HighlightedFields<Fields extends Schema> =
  | PerField<Fields, StringType, 'Highlighting needs a text or keyword field', HighlightOptions<Fields>>
  | { readonly [pattern: FieldPattern]: HighlightOptions<Fields> }

interface Highlight<Fields extends Schema> extends HighlightOptions<Fields> {
  fields: OneOrMany<HighlightedFields<Fields>>
}

interface Rescore<Fields extends Schema> {
  window_size?: number
  query: {
    rescore_query: Query<Fields>
    query_weight?: number
    rescore_query_weight?: number
    score_mode?: 'total' | 'multiply' | 'avg' | 'max' | 'min'
  }
}

interface Retriever<Fields extends Schema> {
  standard?: { query?: Query<Fields>; filter?: OneOrMany<Query<Fields>>; min_score?: number }
  knn?: Knn<Fields>
  rrf?: {
    retrievers: readonly Retriever<Fields>[]
    rank_constant?: number
    rank_window_size?: number
    filter?: OneOrMany<Query<Fields>>
  }
}

interface Suggester<Fields extends Schema> {
  text?: string
  prefix?: string
  regex?: string
  term?: {
    field: FieldOf<Fields, StringType, 'The term suggester needs a text or keyword field'>
    size?: number
    analyzer?: string
    sort?: 'score' | 'frequency'
    suggest_mode?: 'missing' | 'popular' | 'always'
    max_edits?: 1 | 2
    prefix_length?: number
    min_word_length?: number
    min_doc_freq?: number
    max_term_freq?: number
    max_inspections?: number
    string_distance?: 'internal' | 'damerau_levenshtein' | 'levenshtein' | 'jaro_winkler' | 'ngram'
  }
  completion?: {
    field: FieldOf<Fields, 'completion', 'The completion suggester needs a completion field'>
    size?: number
    skip_duplicates?: boolean
    fuzzy?:
      | boolean
      | {
          fuzziness?: number | string
          prefix_length?: number
          min_length?: number
          transpositions?: boolean
          unicode_aware?: boolean
        }
  }
}
