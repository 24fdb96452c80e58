import { illegalArgument } from '../errors.js'
import type { JsonObject } from '../json/value.js'
import type { Parameters } from './parameters.js'

/** `q`, and the options that go with it. */
export const QUERY_STRING_PARAMETERS = ['q', 'df', 'analyzer', 'analyze_wildcard', 'default_operator', 'lenient']

/**
 * The query that `q=` stands for, as a body would spell it, or else the body's own. Giving both is an error, so a route
 * in which `q` wins, as in `_search`, leaves out `inBody`.
 */
export function requestedQuery(parameters: Parameters, inBody?: JsonObject): JsonObject | undefined {
  const given = QUERY_STRING_PARAMETERS.filter((name) => parameters.has(name))
  if (given.length === 0) return inBody
  if (inBody) throw illegalArgument(`The request has a query in its body, so it cannot take [${given.join(', ')}]`)
  if (!parameters.has('q')) throw illegalArgument(`The request has [${given.join(', ')}], but no parameter [q]`)
  return {
    query_string: {
      query: parameters.string('q'),
      default_field: parameters.string('df'),
      default_operator: parameters.string('default_operator'),
      analyzer: parameters.string('analyzer'),
      analyze_wildcard: parameters.boolean('analyze_wildcard'),
      lenient: parameters.boolean('lenient'),
    },
  }
}
