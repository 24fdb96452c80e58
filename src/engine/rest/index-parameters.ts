import type { Catalogue } from '../indices/catalogue.js'
import type { Index } from '../indices/index.js'
import { DEFAULT_RESOLUTION, type Resolution, withWildcardStates } from '../indices/resolution.js'
import type { Parameters } from './parameters.js'

/** The parameters of every route that takes a list of indices. */
export const RESOLUTION_PARAMETERS = ['ignore_unavailable', 'allow_no_indices', 'expand_wildcards', 'ignore_throttled']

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
