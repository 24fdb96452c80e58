import { illegalArgument } from '../errors.js'
import { matchesGlob } from '../mapping/glob.js'
import { anyText, type Check, flag, oneOf, only, whole } from './setting-checks.js'
import type { SettingChanges, SettingValue } from './settings.js'

/** `*` stands for a group. The first entry that fits a name counts. */
const DEFINITIONS: readonly (readonly [pattern: string, check: Check, fallback?: string])[] = [
  // These act on the engine.
  ['action.auto_create_index', anyText, 'true'],
  ['action.destructive_requires_name', flag, 'true'],
  ['search.max_buckets', whole(0), '65536'],

  // These cannot change a result on one node. They are kept and shown.
  ['cluster.routing.allocation.enable', oneOf('all', 'primaries', 'new_primaries', 'none'), 'all'],
  ['cluster.max_shards_per_node', whole(1), '1000'],
  ['cluster.routing.*', anyText],
  ['cluster.info.*', anyText],
  ['cluster.metadata.*', anyText],
  ['indices.breaker.*', anyText],
  ['indices.recovery.*', anyText],
  ['logger.*', anyText],
  ['script.max_compilations_rate', anyText],

  // These would change results, so they may only be spelt out at their defaults.
  ['cluster.blocks.read_only', only('false'), 'false'],
  ['cluster.blocks.read_only_allow_delete', only('false'), 'false'],
  ['indices.id_field_data.enabled', only('false'), 'false'],
  ['search.allow_expensive_queries', only('true'), 'true'],
  ['search.default_allow_partial_results', only('true'), 'true'],
  ['search.max_keep_alive', only('24h'), '24h'],
  ['search.max_open_scroll_context', only('500'), '500'],
]

export const DEFAULT_CLUSTER_SETTINGS: ReadonlyMap<string, string> = new Map(
  DEFINITIONS.flatMap(([name, , fallback]) => (fallback === undefined ? [] : [[name, fallback] as const])),
)

/** `null` resets a setting, or with `*` all that fit. */
export function updateClusterSettings(
  current: ReadonlyMap<string, SettingValue>,
  changes: SettingChanges,
): Map<string, SettingValue> {
  const updated = new Map(current)
  for (const [name, value] of changes) {
    const check = DEFINITIONS.find(([pattern]) => matchesGlob(pattern, name))?.[1]
    if (!check && !(value === null && name.includes('*'))) throw illegalArgument(`setting [${name}], not recognized`)
    if (value === null) {
      for (const known of current.keys()) if (matchesGlob(name, known)) updated.delete(known)
      continue
    }
    check?.(String(value), name)
    updated.set(name, value)
  }
  return updated
}

/** Reads `action.auto_create_index`: a flag, or patterns such as `+logs-*,-*`, of which the first that fits decides. */
export function allowsAutoCreate(setting: string, name: string): boolean {
  if (setting === 'true' || setting === 'false') return setting === 'true'
  const rule = setting
    .split(',')
    .map((each) => each.trim())
    .find((each) => matchesGlob(each.replace(/^[+-]/, ''), name))
  return rule !== undefined && !rule.startsWith('-')
}
