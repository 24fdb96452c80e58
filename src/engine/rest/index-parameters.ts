import { illegalArgument, validationFailed } from '../errors.js'
import type { Catalogue } from '../indices/catalogue.js'
import type { Index } from '../indices/index.js'
import { DEFAULT_RESOLUTION, type Resolution, withWildcardStates } from '../indices/resolution.js'
import { emptyObject, type Json, type JsonObject } from '../json/value.js'
import type { SearchTarget } from '../search/target.js'
import type { Parameters } from './parameters.js'

/** The parameters of every route that takes a list of indices. */
export const RESOLUTION_PARAMETERS = ['ignore_unavailable', 'allow_no_indices', 'expand_wildcards', 'ignore_throttled']

/** The defaults of routes that read an index's definition, and of those that change it. */
export const INCLUDING_CLOSED: Resolution = { ...DEFAULT_RESOLUTION, closed: true, allowClosed: true }
export const EVERY_STATE: Resolution = { ...INCLUDING_CLOSED, hidden: true }
export const AT_LEAST_ONE: Resolution = { ...INCLUDING_CLOSED, allowNoIndices: false }

export function readResolution(parameters: Parameters, defaults: Resolution = DEFAULT_RESOLUTION): Resolution {
  const ignoreUnavailable = parameters.boolean('ignore_unavailable')
  const allowNoIndices = parameters.boolean('allow_no_indices')
  const states = parameters.list('expand_wildcards')
  parameters.boolean('ignore_throttled')
  if (ignoreUnavailable === undefined && allowNoIndices === undefined && !states) return defaults
  return {
    ...(states ? withWildcardStates(defaults, states) : defaults),
    ignoreUnavailable: ignoreUnavailable ?? defaults.ignoreUnavailable,
    allowNoIndices: allowNoIndices ?? defaults.allowNoIndices,
  }
}

/** The indices that the path's `{index}` names, or all when it has none. */
export function requestedIndices(parameters: Parameters, catalogue: Catalogue, defaults?: Resolution): Index[] {
  return catalogue.resolve(parameters.list('index') ?? [], readResolution(parameters, defaults))
}

/** The same for a search, which heeds the filters of aliases. */
export function requestedTargets(parameters: Parameters, catalogue: Catalogue): SearchTarget[] {
  return catalogue.resolveTargets(parameters.list('index') ?? [], readResolution(parameters))
}

/** The names of a request that deletes, closes or blocks indices. By default they may not be wildcards. */
export function requireExactNames(parameters: Parameters, catalogue: Catalogue): string[] {
  const names = parameters.list('index') ?? []
  if (names.length === 0) throw validationFailed('index / indices is missing')
  // Tools send `*,-*` to mean no index at all.
  const isBroad = names.join() !== '*,-*' && names.some((name) => name === '_all' || name.includes('*'))
  if (!isBroad || catalogue.setting('action.destructive_requires_name') === 'false') return names
  throw illegalArgument(
    'Wildcard expressions or all indices are not allowed: name each index, or set [action.destructive_requires_name] to false',
  )
}

/** A reply with a key for each index that `describe` has something to say of. */
export function describeEach(indices: readonly Index[], describe: (index: Index) => Json | undefined): JsonObject {
  const reply = emptyObject<Json | undefined>()
  for (const index of indices) reply[index.name] = describe(index)
  return reply
}
