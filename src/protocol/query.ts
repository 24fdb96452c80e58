import type {
  DateType,
  FieldName,
  FieldOf,
  FieldPattern,
  FieldValue,
  GeoPoint,
  KeyedByField,
  NumberType,
  OneOrMany,
  PerField,
  Scalar,
  Schema,
  Script,
  StringType,
  TermType,
  Vector,
} from './schema.js'
import type { InnerHits } from './search.js'

/** Elasticsearch's query DSL over an index's fields. A query has one of these keys. */
export interface Query<Fields extends Schema = Schema> {
  match_all?: QueryOptions
  match_none?: QueryOptions
  match?: TextQuery<Fields, TermType, 'match needs a field with terms', MatchOptions>
  match_phrase?: TextQuery<Fields, StringType, 'match_phrase needs a text or keyword field', PhraseOptions>
  match_phrase_prefix?: TextQuery<Fields, StringType, 'match_phrase_prefix needs a text field', PhrasePrefixOptions>
  match_bool_prefix?: TextQuery<Fields, StringType, 'match_bool_prefix needs a text or keyword field', MatchOptions>
  multi_match?: MultiMatchOptions & { query: Scalar; fields?: OneOrMany<BoostedField<Fields>> }
  query_string?: QueryStringOptions & {
    query: string
    fields?: readonly BoostedField<Fields>[]
    default_field?: BoostedField<Fields>
  }
  simple_query_string?: SimpleQueryStringOptions & { query: string; fields?: readonly BoostedField<Fields>[] }
  more_like_this?: MoreLikeThisOptions & {
    like: OneOrMany<Likeness>
    fields?: readonly FieldOf<Fields, StringType, 'more_like_this needs text or keyword fields'>[]
  }

  term?: TermQuery<Fields>
  terms?: TermsQuery<Fields>
  range?: RangeQuery<Fields>
  ids?: QueryOptions & { values: readonly (string | number | bigint)[] }
  exists?: QueryOptions & { field: FieldOf<Fields, string, 'exists needs a field'> | FieldPattern }
  prefix?: PatternQuery<Fields, 'prefix', PatternOptions>
  wildcard?: PatternQuery<Fields, 'wildcard', PatternOptions>
  regexp?: PatternQuery<Fields, 'regexp', RegexpOptions>
  fuzzy?: PatternQuery<Fields, 'fuzzy', FuzzyOptions>

  bool?: BoolOptions & { [Occurrence in Occurrences]?: OneOrMany<Query<Fields>> }
  constant_score?: QueryOptions & { filter: Query<Fields> }
  dis_max?: DisMaxOptions & { queries: readonly Query<Fields>[] }
  boosting?: QueryOptions & { positive: Query<Fields>; negative: Query<Fields>; negative_boost: number }
  function_score?: FunctionScore<Fields>
  script?: QueryOptions & { script: Script | string }
  script_score?: ScriptScoreOptions & { query: Query<Fields>; script: Script }
  nested?: NestedOptions & {
    path: FieldOf<Fields, 'nested', 'nested needs the path of a nested field'>
    query: Query<Fields>
    inner_hits?: InnerHits<Fields>
  }

  geo_distance?: GeoQuery<Fields, GeoCenter, GeoDistanceOptions & { distance: string | number }>
  geo_bounding_box?: GeoQuery<Fields, GeoBox, GeoOptions>
  knn?: Knn<Fields>
}

export interface QueryOptions {
  boost?: number
  _name?: string
}

export type Occurrences = 'must' | 'filter' | 'should' | 'must_not'
type Operator = 'and' | 'or' | 'AND' | 'OR'
type Fuzziness = number | '0' | '1' | '2' | 'AUTO' | 'auto' | `AUTO:${number},${number}`

type BoostedField<Fields extends Schema> =
  | FieldOf<Fields, TermType, 'A text query needs fields with terms'>
  | `${FieldName<Fields, TermType>}^${number}`
  | FieldPattern

type TextQuery<Fields extends Schema, Type extends string, Need extends string, Options> = PerField<
  Fields,
  Type,
  Need,
  Scalar | (Options & { query: Scalar })
>

type PatternQuery<Fields extends Schema, Kind extends string, Options> = PerField<
  Fields,
  StringType,
  `${Kind} needs a text or keyword field`,
  string | (Options & { value: string })
>

/** The options beside a field's name. Without a mapping any key may be a field, so it must allow what options hold. */
export type BesideFields<Fields extends Schema, ByField, Options> = string extends keyof Fields
  ? Options & { readonly [field: string]: unknown }
  : Options & ByField

type TermQuery<Fields extends Schema> = {
  readonly [Path in FieldName<Fields, TermType> | '_id' | '_index']?:
    | FieldValue<Fields, Path>
    | (TermOptions & { value: FieldValue<Fields, Path> })
} & KeyedByField<Fields, 'term needs a field with terms'>

type TermsQuery<Fields extends Schema> = BesideFields<
  Fields,
  {
    readonly [Path in FieldName<Fields, TermType> | '_id' | '_index']?:
      | readonly FieldValue<Fields, Path>[]
      | TermsLookup
  } & KeyedByField<Fields, 'terms needs a field with terms'>,
  QueryOptions
>

type RangeQuery<Fields extends Schema> = {
  readonly [Path in FieldName<Fields, TermType>]?: Range<Bound<FieldValue<Fields, Path>>>
} & KeyedByField<Fields, 'range needs a field with ordered values'>

/** A bound need not be one of a keyword union's members. */
type Bound<Value> = Value extends string ? string : Value

type GeoQuery<Fields extends Schema, Value, Options> = BesideFields<
  Fields,
  PerField<Fields, 'geo_point', 'A geo query needs a geo_point field', Value>,
  Options
>

export interface Range<Value> extends QueryOptions {
  gt?: Value | null
  gte?: Value | null
  lt?: Value | null
  lte?: Value | null
  format?: string
  time_zone?: string
}

export interface TermsLookup {
  index: string
  id: string
  path: string
  routing?: string
}

interface AnalyzedOptions extends QueryOptions {
  analyzer?: string
  zero_terms_query?: 'none' | 'all'
}

interface TypoOptions {
  fuzziness?: Fuzziness
  fuzzy_transpositions?: boolean
  fuzzy_rewrite?: string
}

export interface MatchOptions extends AnalyzedOptions, TypoOptions {
  operator?: Operator
  minimum_should_match?: number | string
  prefix_length?: number
  max_expansions?: number
  lenient?: boolean
  auto_generate_synonyms_phrase_query?: boolean
}

export interface PhraseOptions extends AnalyzedOptions {
  slop?: number
}

export interface PhrasePrefixOptions extends PhraseOptions {
  max_expansions?: number
}

type MultiMatchType = 'best_fields' | 'most_fields' | 'cross_fields' | 'phrase' | 'phrase_prefix' | 'bool_prefix'

export interface MultiMatchOptions extends MatchOptions, PhraseOptions {
  type?: MultiMatchType
  tie_breaker?: number
}

interface QuerySyntaxOptions extends QueryOptions {
  default_operator?: Operator
  analyzer?: string
  analyze_wildcard?: boolean
  minimum_should_match?: number | string
  lenient?: boolean
  quote_field_suffix?: string
  fuzzy_prefix_length?: number
  fuzzy_max_expansions?: number
  fuzzy_transpositions?: boolean
  auto_generate_synonyms_phrase_query?: boolean
}

export interface SimpleQueryStringOptions extends QuerySyntaxOptions {
  flags?: string
}

export interface QueryStringOptions extends QuerySyntaxOptions, TypoOptions {
  type?: MultiMatchType
  tie_breaker?: number
  allow_leading_wildcard?: boolean
  phrase_slop?: number
  quote_analyzer?: string
  time_zone?: string
  rewrite?: string
}

export type Likeness = string | { _index?: string; _id?: string; doc?: unknown }

export interface MoreLikeThisOptions extends QueryOptions {
  unlike?: OneOrMany<Likeness>
  max_query_terms?: number
  min_term_freq?: number
  min_doc_freq?: number
  max_doc_freq?: number
  min_word_length?: number
  max_word_length?: number
  stop_words?: readonly string[]
  analyzer?: string
  fail_on_unsupported_field?: boolean
  minimum_should_match?: number | string
  boost_terms?: number
  include?: boolean
}

export interface TermOptions extends QueryOptions {
  case_insensitive?: boolean
}

export interface PatternOptions extends TermOptions {
  rewrite?: string
}

export interface RegexpOptions extends PatternOptions {
  flags?: string
  max_determinized_states?: number
}

export interface FuzzyOptions extends QueryOptions {
  fuzziness?: Fuzziness
  prefix_length?: number
  max_expansions?: number
  transpositions?: boolean
  rewrite?: string
}

export interface BoolOptions extends QueryOptions {
  minimum_should_match?: number | string
}

export interface DisMaxOptions extends QueryOptions {
  tie_breaker?: number
}

export interface ScriptScoreOptions extends QueryOptions {
  min_score?: number
}

export interface NestedOptions extends QueryOptions {
  score_mode?: 'avg' | 'sum' | 'min' | 'max' | 'none'
  ignore_unmapped?: boolean
}

export interface GeoOptions extends QueryOptions {
  validation_method?: 'STRICT' | 'COERCE' | 'IGNORE_MALFORMED'
  ignore_unmapped?: boolean
}

export interface GeoDistanceOptions extends GeoOptions {
  distance_type?: 'arc' | 'plane'
}

/** The `geo_distance` query takes no GeoJSON. */
export type GeoCenter = Exclude<GeoPoint, { type: 'Point' }>

export type GeoBox =
  | { top_left: GeoPoint; bottom_right: GeoPoint }
  | { top_right: GeoPoint; bottom_left: GeoPoint }
  | { wkt: string }
  | { top: number; left: number; bottom: number; right: number }

type Decay<Fields extends Schema> = BesideFields<
  Fields,
  PerField<
    Fields,
    NumberType | DateType | 'geo_point',
    'A decay function needs a numeric, date or geo_point field',
    { origin?: number | Date | GeoPoint; scale: number | string; offset?: number | string; decay?: number }
  >,
  { multi_value_mode?: 'min' | 'max' | 'avg' | 'sum' }
>

type Modifier = 'none' | 'log' | 'log1p' | 'log2p' | 'ln' | 'ln1p' | 'ln2p' | 'square' | 'sqrt' | 'reciprocal'

interface ScoreFunction<Fields extends Schema> {
  weight?: number
  field_value_factor?: {
    field: FieldOf<Fields, NumberType | DateType, 'field_value_factor needs a numeric field'>
    factor?: number
    modifier?: Modifier
    missing?: number
  }
  random_score?: { seed?: number | string; field?: FieldOf<Fields, TermType, 'random_score needs values'> | '_seq_no' }
  script_score?: { script: Script | string }
  gauss?: Decay<Fields>
  exp?: Decay<Fields>
  linear?: Decay<Fields>
}

export interface FunctionScore<Fields extends Schema> extends ScoreFunction<Fields>, QueryOptions {
  query?: Query<Fields>
  functions?: readonly (ScoreFunction<Fields> & { filter?: Query<Fields> })[]
  score_mode?: 'multiply' | 'sum' | 'avg' | 'first' | 'max' | 'min'
  boost_mode?: 'multiply' | 'replace' | 'sum' | 'avg' | 'max' | 'min'
  max_boost?: number
  min_score?: number
}

export interface KnnOptions<Fields extends Schema> extends QueryOptions {
  k?: number
  num_candidates?: number
  similarity?: number
  filter?: OneOrMany<Query<Fields>>
}

export interface Knn<Fields extends Schema> extends KnnOptions<Fields> {
  field: FieldOf<Fields, 'dense_vector', 'knn needs a dense_vector field'>
  query_vector: Vector
}
