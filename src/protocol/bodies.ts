import type { Query } from './query.js'
import type { IndexMapping } from './replies.js'
import type { OneOrMany, Script } from './schema.js'
import type { SearchBody } from './search.js'
import type { IndexSettings } from './settings.js'

/** An editor offers the known form, and any other object compiles too: a cluster has features beyond ours. */
type Open<Known> = Known | object

type SourceFilter = boolean | OneOrMany<string> | { includes?: OneOrMany<string>; excludes?: OneOrMany<string> }

interface Alias {
  filter?: Open<Query>
  is_write_index?: boolean
  is_hidden?: boolean
  routing?: string
  index_routing?: string
  search_routing?: string
}

interface AliasTargets {
  index?: string
  indices?: OneOrMany<string>
  alias?: string
  aliases?: OneOrMany<string>
  must_exist?: boolean
}

interface AliasAction {
  add?: AliasTargets & Alias
  remove?: AliasTargets
  remove_index?: AliasTargets
}

interface ByQuery {
  query?: Query
  max_docs?: number
  conflicts?: 'abort' | 'proceed'
}

/**
 * The bodies of the everyday endpoints. Those that a server can add to are `Open`; the others are checked. No key
 * is required, so that a `Record<string, unknown>` fits too.
 */
export interface KnownBodies {
  search: Open<SearchBody>
  count: Open<{ query?: Query }>
  explain: Open<{ query?: Query }>
  deleteByQuery: Open<ByQuery>
  updateByQuery: Open<ByQuery & { script?: Script | string }>
  reindex: Open<
    Omit<ByQuery, 'query'> & {
      source: { index: OneOrMany<string>; query?: Query }
      dest: { index: string; op_type?: string; version_type?: string }
      script?: Script | string
    }
  >
  update: {
    doc?: object
    upsert?: object
    doc_as_upsert?: boolean
    detect_noop?: boolean
    script?: Open<Script> | string
    scripted_upsert?: boolean
    _source?: SourceFilter
    if_seq_no?: number
    if_primary_term?: number
  }
  mget: { ids?: readonly (string | number | bigint)[]; docs?: readonly object[] }
  scroll: { scroll_id?: string; scroll?: string }
  clearScroll: { scroll_id?: OneOrMany<string> }
  closePointInTime: { id?: string }
  'indices.create': {
    mappings?: Open<IndexMapping>
    settings?: Open<IndexSettings>
    aliases?: Readonly<Record<string, Open<Alias>>>
  }
  'indices.putMapping': Open<IndexMapping>
  'indices.putSettings': Open<IndexSettings>
  'indices.putAlias': Open<Alias>
  'indices.updateAliases': { actions?: readonly AliasAction[] }
  'indices.validateQuery': Open<{ query?: Query }>
}
