import { EngineError, illegalArgument, unsupported } from '../errors.js'
import type { JsonObject } from '../json/value.js'
import type { Field } from '../mapping/field.js'
import type { Mapping } from '../mapping/mapping.js'
import type { Snapshot } from '../segment/snapshot.js'
import type { InnerHitsSource } from './fetch/inner-hits.js'
import type { Query } from './query/query.js'
import type { SearchTarget } from './target.js'

/** Elasticsearch can query, sort or aggregate on these. Here they have no column, and must not pass for unmapped. */
const UNSEARCHABLE_META_FIELDS = new Set(['_seq_no', '_version', '_source', '_field_names', '_tier', '_doc_count'])

/** What is the same for all the indices of one search. */
export interface SearchEnvironment {
  /** The value of `now` in date math. */
  readonly now: number
  /** How many hits are wanted, which is the default for a knn query's `k`. */
  readonly size: number
  /** The cluster's `search.max_buckets`. */
  readonly maxBuckets?: number
  /** The source of a document in any index, as it is now. A missing index is an error, and a missing document is not. */
  findSource(index: string, id: string): JsonObject | undefined
}

/** One search of one index: the mapping and the documents as they stood when it began. */
export class SearchContext {
  readonly mapping: Mapping
  readonly now: number
  /** The queries that have a `_name`, and the inner hits that were asked for. Both are gathered as weights are made. */
  readonly namedQueries = new Map<string, Query>()
  readonly innerHits = new Map<string, InnerHitsSource>()
  /** The boost of the query that the filter being weighed is part of. Lucene lets it reach a `min_score` in that filter. */
  readonly boostAroundFilter: number = 1

  constructor(
    readonly target: SearchTarget,
    readonly snapshot: Snapshot,
    readonly environment: SearchEnvironment,
    /** The index's place among those searched. */
    readonly position = 0,
    /** The nested objects that stand for documents here. Empty for the documents themselves. */
    readonly nestedPath = '',
  ) {
    this.mapping = target.mapping
    this.now = environment.now
  }

  /** The same search at some level of nesting, with no names or inner hits gathered yet. */
  at(nestedPath: string): SearchContext {
    return new SearchContext(this.target, this.snapshot, this.environment, this.position, nestedPath)
  }

  addInnerHits(name: string, source: InnerHitsSource): void {
    if (this.innerHits.has(name)) throw illegalArgument(`[inner_hits] already contains an entry for key [${name}]`)
    this.innerHits.set(name, source)
  }

  /** The same search for some clauses of a query, which share what is not given here with the rest. */
  within(own: Partial<Pick<SearchContext, 'namedQueries' | 'innerHits' | 'boostAroundFilter'>>): SearchContext {
    const { namedQueries, innerHits, boostAroundFilter } = this
    return Object.assign(this.at(this.nestedPath), { namedQueries, innerHits, boostAroundFilter }, own)
  }

  /** `undefined` for a name that is not mapped, and for `_id` and `_index`, which callers handle themselves. */
  field(name: string): Field | undefined {
    if (UNSEARCHABLE_META_FIELDS.has(name)) throw unsupported(`Searching on [${name}]`)
    return this.mapping.field(name)
  }

  /** The value of a setting that is a number and has a default, such as `index.max_result_window`. */
  limit(setting: string): number {
    return Number(this.target.setting(setting))
  }

  /** For a request that is well formed and does not suit this index. */
  error(reason: string, cause?: EngineError): EngineError {
    const details = { index_uuid: this.target.uuid, index: this.target.name }
    return new EngineError('query_shard_exception', reason, { details, cause })
  }
}
