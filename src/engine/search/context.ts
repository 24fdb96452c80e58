import { EngineError, unsupported } from '../errors.js'
import type { Field } from '../mapping/field.js'
import type { Mapping } from '../mapping/mapping.js'
import type { Snapshot } from '../segment/snapshot.js'
import type { Query } from './query/query.js'
import type { SearchTarget } from './target.js'

/** Elasticsearch can query, sort or aggregate on these. Here they have no column, and must not pass for unmapped. */
const UNSEARCHABLE_META_FIELDS = new Set(['_seq_no', '_version', '_source', '_field_names', '_tier', '_doc_count'])

/** One search of one index: the mapping and the documents as they stood when it began. */
export class SearchContext {
  readonly mapping: Mapping
  /** The queries that have a `_name`, gathered as their weights are made. */
  readonly namedQueries = new Map<string, Query>()

  constructor(
    readonly target: SearchTarget,
    readonly snapshot: Snapshot,
    /** The value of `now` in date math. */
    readonly now: number,
  ) {
    this.mapping = target.mapping
  }

  /** `undefined` for a name that is not mapped, and for `_id` and `_index`, which callers handle themselves. */
  field(name: string): Field | undefined {
    if (UNSEARCHABLE_META_FIELDS.has(name)) throw unsupported(`Searching on [${name}]`)
    return this.mapping.field(name)
  }

  /** For a request that is well formed and does not suit this index. */
  error(reason: string, cause?: EngineError): EngineError {
    const details = { index_uuid: this.target.uuid, index: this.target.name }
    return new EngineError('query_shard_exception', reason, { details, cause })
  }
}
