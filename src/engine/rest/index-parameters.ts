import type { Catalogue } from '../indices/catalogue.js'
import type { Index } from '../indices/index.js'
import { DEFAULT_RESOLUTION, type Resolution, withWildcardStates } from '../indices/resolution.js'
import { emptyObject, type Json, type JsonObject } from '../json/value.js'
import type { Parameters } from './parameters.js'

/** The parameters of every route that takes a list of indices. */
export const RESOLUTION_PARAMETERS = ['ignore_unavailable', 'allow_no_indices', 'expand_wildcards', 'ignore_throttled']

/** The defaults of routes that read an index's definition, and of those that change it. */
export const INCLUDING_CLOSED: Resolution = { ...DEFAULT_RESOLUTION, closed: true }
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

/** A reply with a key for each index that `describe` has something to say of. */
export function describeEach(indices: readonly Index[], describe: (index: Index) => Json | undefined): JsonObject {
  const reply = emptyObject<Json | undefined>()
  for (const index of indices) reply[index.name] = describe(index)
  return reply
}
