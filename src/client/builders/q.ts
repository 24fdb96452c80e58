import { UsageError } from '../../protocol/errors.js'
import { isRecord } from '../../protocol/json.js'
import type {
  BoolOptions,
  DisMaxOptions,
  FuzzyOptions,
  GeoBox,
  GeoCenter,
  GeoDistanceOptions,
  GeoOptions,
  Likeness,
  MatchOptions,
  MoreLikeThisOptions,
  MultiMatchOptions,
  Occurrences,
  PatternOptions,
  PhraseOptions,
  PhrasePrefixOptions,
  QueryOptions,
  QueryStringOptions,
  Range,
  RegexpOptions,
  ScriptScoreOptions,
  SimpleQueryStringOptions,
  TermOptions,
  TermsLookup,
} from '../../protocol/query.js'
import type { OneOrMany, Scalar, Script, Vector } from '../../protocol/schema.js'
import { type Keyed, keyed, type Merged, merged, type NoOptions } from './json-parts.js'

/** What `condition && clause` gives when the condition fails. */
type Absent = undefined | null | false | '' | 0
type Clause = object | Absent
type Clauses = { readonly [Occurrence in Occurrences]?: OneOrMany<Clause> } & BoolOptions

type Present<Given> = Exclude<Given extends readonly (infer Item)[] ? Item : Given, Absent>
type Bool<Given> = { [Key in keyof Given]: Key extends Occurrences ? Present<Given[Key]>[] : Given[Key] }

const OCCURRENCES: readonly string[] = ['must', 'filter', 'should', 'must_not']

/** `{ kind: { field: value } }`, or with options `{ kind: { field: { query: value, ...options } } }`. */
function onField<Kind extends string, Key extends string>(kind: Kind, key: Key) {
  return <Options extends object, Input = string>() =>
    <const Name extends string>(
      name: Name,
      value: Input,
      options?: Options,
    ): Keyed<Kind, Keyed<Name, Input | (Options & Record<Key, Input>)>> =>
      keyed(kind, keyed(name, options ? { ...keyed(key, value), ...options } : value)) as never
}

/** Without a list of fields, it searches the index's default ones. */
function overFields<Kind extends string, Options extends object>(kind: Kind) {
  function build(query: string, options?: Options): Keyed<Kind, Options & { query: string }>
  function build<const Names extends readonly string[]>(
    fields: Names,
    query: string,
    options?: Options,
  ): Keyed<Kind, Options & { fields: Names; query: string }>
  function build(first: string | readonly string[], second?: string | Options, options?: Options): unknown {
    if (typeof first !== 'string') return keyed(kind, { query: second, fields: first, ...options })
    if (second === undefined || isRecord(second)) return keyed(kind, { query: first, ...second })
    throw new UsageError(`To build a ${kind}, give a list of fields and then the text, or the text alone.`)
  }
  return build
}

/** Builds queries as plain JSON. Their field names are checked where they are used, against that index. */
export const q = {
  matchAll: (options: QueryOptions = {}) => ({ match_all: options }),
  matchNone: (options: QueryOptions = {}) => ({ match_none: options }),

  match: onField('match', 'query')<MatchOptions, Scalar>(),
  matchPhrase: onField('match_phrase', 'query')<PhraseOptions>(),
  matchPhrasePrefix: onField('match_phrase_prefix', 'query')<PhrasePrefixOptions>(),
  matchBoolPrefix: onField('match_bool_prefix', 'query')<MatchOptions>(),
  multiMatch: overFields<'multi_match', MultiMatchOptions>('multi_match'),
  queryString: overFields<'query_string', QueryStringOptions>('query_string'),
  simpleQueryString: overFields<'simple_query_string', SimpleQueryStringOptions>('simple_query_string'),
  moreLikeThis: <const Names extends readonly string[]>(
    fields: Names,
    like: OneOrMany<Likeness>,
    options?: MoreLikeThisOptions,
  ) => ({
    more_like_this: { fields, like, ...options },
  }),

  term: <const Name extends string, const Value extends Scalar | Date>(
    name: Name,
    value: Value,
    options?: TermOptions,
  ): { term: Keyed<Name, Value | (TermOptions & { value: Value })> } => ({
    term: keyed(name, options ? { value, ...options } : value),
  }),
  terms: <const Name extends string, const Values extends readonly (Scalar | Date)[] | TermsLookup>(
    name: Name,
    values: Values,
    options?: QueryOptions,
  ): { terms: Keyed<Name, Values> } => ({ terms: { ...keyed(name, values), ...options } }),
  range: <const Name extends string, const Bounds extends Range<Scalar | Date>>(name: Name, bounds: Bounds) => ({
    range: keyed(name, bounds),
  }),
  ids: (values: readonly (string | number | bigint)[], options?: QueryOptions) => ({ ids: { values, ...options } }),
  exists: <const Name extends string>(field: Name, options?: QueryOptions) => ({ exists: { field, ...options } }),
  prefix: onField('prefix', 'value')<PatternOptions>(),
  wildcard: onField('wildcard', 'value')<PatternOptions>(),
  regexp: onField('regexp', 'value')<RegexpOptions>(),
  fuzzy: onField('fuzzy', 'value')<FuzzyOptions>(),

  /** Leaves out clauses that are undefined or otherwise falsy, so one can be written `brand && q.term('brand', brand)`. */
  bool<const Given extends Clauses>(given: Given): { bool: Bool<Given> } {
    const members = Object.entries(given).flatMap(([key, value]) => {
      if (!OCCURRENCES.includes(key)) return [[key, value]]
      const present = [value].flat().filter(Boolean)
      return present.length > 0 ? [[key, present]] : []
    })
    return { bool: Object.fromEntries(members) }
  },
  constantScore: <const Filter extends object>(filter: Filter, options?: QueryOptions) => ({
    constant_score: { filter, ...options },
  }),
  disMax: <const Queries extends readonly object[]>(queries: Queries, options?: DisMaxOptions) => ({
    dis_max: { queries, ...options },
  }),
  boosting: <const Given extends { positive: object; negative: object; negative_boost: number }>(boosting: Given) => ({
    boosting,
  }),
  functionScore: <const Given extends object>(function_score: Given) => ({ function_score }),
  script: (script: Script | string, options?: QueryOptions) => ({ script: { script, ...options } }),
  scriptScore: <const Inner extends object>(query: Inner, script: Script | string, options?: ScriptScoreOptions) => ({
    script_score: { query, script: typeof script === 'string' ? { source: script } : script, ...options },
  }),
  nested: <const Path extends string, const Inner extends object, const Options extends object = NoOptions>(
    path: Path,
    query: Inner,
    options?: Options,
  ): { nested: Merged<{ path: Path; query: Inner }, Options> } => ({ nested: merged({ path, query }, options) }),

  geoDistance: <const Name extends string>(
    name: Name,
    point: GeoCenter,
    distance: string | number,
    options?: GeoDistanceOptions,
  ): {
    geo_distance: Keyed<Name, GeoCenter> & { distance: string | number }
  } => ({ geo_distance: { ...keyed(name, point), distance, ...options } }),
  geoBoundingBox: <const Name extends string>(
    name: Name,
    box: GeoBox,
    options?: GeoOptions,
  ): { geo_bounding_box: Keyed<Name, GeoBox> } => ({
    geo_bounding_box: { ...keyed(name, box), ...options },
  }),
  knn: <const Name extends string, const Options extends object = NoOptions>(
    field: Name,
    query_vector: Vector,
    options?: Options,
  ): { knn: Merged<{ field: Name; query_vector: Vector }, Options> } => ({
    knn: merged({ field, query_vector }, options),
  }),
}
