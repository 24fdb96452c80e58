import { illegalArgument } from '../../errors.js'
import { describeJson, Options } from '../../json/options.js'
import { isObject, isScalar, type Json } from '../../json/value.js'
import { docKey, scoreKey, shardDocKey } from './computed-key.js'
import { parseDistanceSort } from './distance-sort.js'
import { parseFieldSort } from './field-sort.js'
import { parseScriptSort } from './script-sort.js'
import type { SortClause } from './sort-key.js'

const BEST_FIRST: SortClause = { bind: () => scoreKey(true) }

/** Returns no clauses for the default order, by falling score, even where the request spells it out. */
export function parseSort(entries: readonly Json[]): SortClause[] {
  const clauses = entries.flatMap((entry) => {
    if (typeof entry === 'string') return parseClause(entry, {})
    if (!isObject(entry))
      throw illegalArgument(`malformed sort format: expected a field name or an object, not ${describeJson(entry)}`)
    return Object.entries(entry).map(([name, body]) =>
      parseClause(name, isScalar(body) ? { order: body } : (body ?? null)),
    )
  })
  return clauses.length === 1 && clauses[0] === BEST_FIRST ? [] : clauses
}

function parseClause(name: string, body: Json): SortClause {
  const options = new Options(body, `The sort on [${name}]`, 'x_content_parse_exception')
  const descending = (options.choice('order', ['asc', 'desc']) ?? (name === '_score' ? 'desc' : 'asc')) === 'desc'
  let clause: SortClause
  if (name === '_score') clause = descending ? BEST_FIRST : { bind: () => scoreKey(false) }
  else if (name === '_doc') clause = { bind: () => docKey(descending) }
  else if (name === '_shard_doc') clause = { bind: (context) => shardDocKey(context, descending) }
  else if (name === '_geo_distance') clause = parseDistanceSort(descending, options)
  else if (name === '_script') clause = parseScriptSort(descending, options)
  else clause = parseFieldSort(name, descending, options)
  options.finish()
  return clause
}
