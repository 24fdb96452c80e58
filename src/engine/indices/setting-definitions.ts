import { matchesGlob } from '../mapping/glob.js'
import { anyText, byteSize, type Check, flag, like, oneOf, only, time, whole } from './setting-checks.js'

export interface SettingDefinition {
  readonly check: Check
  /** Whether it can change after the index is made. */
  readonly dynamic: boolean
  readonly fallback: string | undefined
}

const fixed = (check: Check, fallback?: string): SettingDefinition => ({ check, dynamic: false, fallback })
const dynamic = (check: Check, fallback?: string): SettingDefinition => ({ check, dynamic: true, fallback })

/** Names are without `index.`, and `*` stands for a group. */
const DEFINITIONS: Record<string, SettingDefinition> = {
  // These act on the engine.
  'analysis.*': fixed(anyText),
  'analyze.max_token_count': dynamic(whole(1), '10000'),
  'blocks.metadata': dynamic(flag, 'false'),
  'blocks.read': dynamic(flag, 'false'),
  'blocks.read_only': dynamic(flag, 'false'),
  'blocks.read_only_allow_delete': dynamic(flag, 'false'),
  'blocks.write': dynamic(flag, 'false'),
  gc_deletes: dynamic(time, '60s'),
  hidden: dynamic(flag, 'false'),
  'highlight.max_analyzed_offset': dynamic(whole(1), '1000000'),
  'mapping.coerce': fixed(flag),
  'mapping.depth.limit': dynamic(whole(1, Infinity), '20'),
  'mapping.field_name_length.limit': dynamic(whole(1, Infinity), '9223372036854775807'),
  'mapping.ignore_above': fixed(whole(0), '2147483647'),
  'mapping.total_fields.limit': dynamic(whole(0, Infinity), '1000'),
  max_refresh_listeners: dynamic(whole(0), '1000'),
  max_regex_length: dynamic(whole(1), '1000'),
  max_result_window: dynamic(whole(1), '10000'),
  max_terms_count: dynamic(whole(1), '65536'),
  'query.default_field': dynamic(anyText, '*'),
  refresh_interval: dynamic(time, '1s'),
  'search.idle.after': dynamic(time, '30s'),
  'mapping.nested_fields.limit': dynamic(whole(0, Infinity), '100'),
  'mapping.nested_objects.limit': dynamic(whole(0, Infinity), '10000'),
  'mapping.exclude_source_vectors': fixed(flag, 'true'),
  max_docvalue_fields_search: dynamic(whole(0), '100'),
  max_inner_result_window: dynamic(whole(1), '100'),
  max_ngram_diff: dynamic(whole(0), '1'),
  max_rescore_window: dynamic(whole(1), '10000'),
  max_script_fields: dynamic(whole(0), '32'),
  max_shingle_diff: dynamic(whole(0), '3'),
  max_slices_per_scroll: dynamic(whole(1), '1024'),

  // These cannot change a result on one node. They are kept and shown.
  'allocation.max_retries': dynamic(whole(0), '5'),
  auto_expand_replicas: dynamic(like(/^(false|\d+-(\d+|all))$/, 'false, or a range such as 0-all'), 'false'),
  codec: fixed(oneOf('default', 'best_compression', 'legacy_default', 'legacy_best_compression'), 'default'),
  compound_format: dynamic(anyText, '1gb'),
  'indexing.slowlog.*': dynamic(anyText),
  load_fixed_bitset_filters_eagerly: fixed(flag, 'true'),
  'merge.policy.*': dynamic(anyText),
  'merge.scheduler.*': dynamic(anyText),
  number_of_replicas: dynamic(whole(0), '1'),
  number_of_routing_shards: fixed(whole(1), '1'),
  number_of_shards: fixed(whole(1, 1024), '1'),
  priority: dynamic(whole(0), '1'),
  'queries.cache.enabled': fixed(flag, 'true'),
  'requests.cache.enable': dynamic(flag, 'true'),
  'routing.allocation.*': dynamic(anyText),
  'routing.rebalance.enable': dynamic(anyText, 'all'),
  routing_partition_size: fixed(whole(1), '1'),
  'search.slowlog.*': dynamic(anyText),
  'shard.check_on_startup': fixed(oneOf('true', 'false', 'checksum'), 'false'),
  'soft_deletes.enabled': fixed(oneOf('true'), 'true'),
  'soft_deletes.retention.operations': dynamic(whole(0, Infinity), '0'),
  'soft_deletes.retention_lease.period': dynamic(time, '12h'),
  'store.preload': fixed(anyText),
  'store.type': fixed(anyText),
  'translog.durability': dynamic(like(/^(request|async)$/i, 'request or async'), 'REQUEST'),
  'translog.flush_threshold_age': dynamic(time, '1m'),
  'translog.flush_threshold_size': dynamic(byteSize, '10gb'),
  'translog.generation_threshold_size': dynamic(byteSize, '64mb'),
  'translog.sync_interval': dynamic(time, '5s'),
  'unassigned.node_left.delayed_timeout': dynamic(time, '1m'),
  'warmer.enabled': dynamic(flag, 'true'),
  'write.wait_for_active_shards': dynamic(like(/^(all|\d+)$/, 'all, or a number'), '1'),

  // These would change results, so they may only be spelt out at their defaults.
  default_pipeline: dynamic(only('_none'), '_none'),
  final_pipeline: dynamic(only('_none'), '_none'),
  'highlight.weight_matches_mode.enabled': dynamic(only('true'), 'true'),
  'lifecycle.*': dynamic(only()),
  'mapping.ignore_malformed': fixed(only('false'), 'false'),
  'mapping.source.mode': fixed(only('stored'), 'STORED'),
  'mapping.total_fields.ignore_dynamic_beyond_limit': dynamic(only('false'), 'false'),
  mode: fixed(only('standard'), 'standard'),
  'query.parse.allow_unmapped_fields': fixed(only('true'), 'true'),
  'query_string.lenient': fixed(only('false'), 'false'),
  routing_path: fixed(only()),
  'similarity.default.type': fixed(only('bm25')),
  'similarity.*': fixed(only()),
  'sort.*': fixed(only()),
  'time_series.*': fixed(only()),
}

const BY_NAME = new Map(Object.entries(DEFINITIONS).map(([name, definition]) => [`index.${name}`, definition]))
const GROUPS = [...BY_NAME].filter(([name]) => name.endsWith('*'))

/** Each setting that has a default, with that default. */
export const DEFAULT_SETTINGS: ReadonlyMap<string, string> = new Map(
  [...BY_NAME].flatMap(([name, { fallback }]) => (fallback === undefined ? [] : [[name, fallback] as const])),
)

export function findSetting(name: string): SettingDefinition | undefined {
  return BY_NAME.get(name) ?? GROUPS.find(([group]) => matchesGlob(group, name))?.[1]
}
