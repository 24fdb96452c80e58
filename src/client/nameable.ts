// Types that turn up in what users' code infers. A project that emits declarations can only name what is exported.
export type { BucketScript, BucketSort, MultiTermsOptions, PipelineOptions } from '../protocol/aggregation.js'
export type {
  DisMaxOptions,
  FuzzyOptions,
  GeoBox,
  GeoCenter,
  Likeness,
  MatchOptions,
  MultiMatchOptions,
  PatternOptions,
  PhraseOptions,
  PhrasePrefixOptions,
  QueryOptions,
  QueryStringOptions,
  RegexpOptions,
  SimpleQueryStringOptions,
  TermOptions,
} from '../protocol/query.js'
export type {
  BulkItemResult,
  BulkReply,
  FieldMapping,
  IndexDescription,
  IndexMapping,
  ShardCounts,
} from '../protocol/replies.js'
export type { GeoPoint, OneOrMany, Scalar, Schema, Script, Vector } from '../protocol/schema.js'
export type { Order, SortValue } from '../protocol/search.js'
export type { Explanation, Hits, NestedPlace } from '../protocol/search-result.js'
export type { Endpoint } from './api/endpoint-types.js'
export type { CatEndpoint, TypedApi } from './api/typed-api.js'
export type { EnsureResult } from './ensure.js'
export type { FieldDefinitions } from './mapping/field-type.js'
export type { MigrateResult } from './migrate.js'
