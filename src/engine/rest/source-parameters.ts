import type { Json } from '../json/value.js'
import { SourceFilter } from '../mapping/source-filter.js'
import type { Parameters } from './parameters.js'

export const SOURCE_PARAMETERS = ['_source', '_source_includes', '_source_excludes', '_source_exclude_vectors']

/** The source filter of the query string, as a body would give it to `SourceFilter.parse`. */
export function readSourceParameters(parameters: Parameters): Json | undefined {
  const source = parameters.string('_source')
  if (source === 'false') return false
  const includes = parameters.list('_source_includes') ?? (source === 'true' ? undefined : parameters.list('_source'))
  const excludes = parameters.list('_source_excludes')
  const excludesVectors = parameters.boolean('_source_exclude_vectors')
  if (includes || excludes || excludesVectors) return { includes, excludes, exclude_vectors: excludesVectors }
  return source === undefined ? undefined : true
}

/** `undefined` when the query string says nothing of the source. */
export function readSourceFilter(parameters: Parameters): SourceFilter | undefined {
  const json = readSourceParameters(parameters)
  return json === undefined ? undefined : SourceFilter.parse(json)
}
