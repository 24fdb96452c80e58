import { isArray, isObject, type Json, type JsonObject } from '../../json/value.js'
import type { SearchContext } from '../context.js'
import { PooledSnapshot } from '../scorer/pooled-statistics.js'
import { NO_MATCHES, type Weight } from '../weight/weight.js'
import type { Query } from './query.js'

// Elasticsearch replaces a query that plainly matches nothing before it runs, and the names and inner hits within it go
// too. Only how a query is written makes that plain, so this reads its JSON, which has already been checked.

const FIELD_QUERIES = new Set(['term', 'terms', 'prefix', 'wildcard', 'range'])
const COMPOUNDS = new Set(['bool', 'boosting', 'constant_score', 'function_score', 'script_score'])
const QUERY_STRINGS = new Set(['query_string', 'simple_query_string'])

/** A compound that plainly cannot match is still weighed, so that a faulty clause is reported. */
export function droppedIfPlainlyEmpty(query: Query, json: JsonObject): Query {
  const [type] = partsOf(json)
  if (!COMPOUNDS.has(type) && !QUERY_STRINGS.has(type)) return query
  const weighAside = (context: SearchContext): Weight =>
    query.weight(context.within({ namedQueries: new Map(), innerHits: new Map() }), 0)
  return {
    weight(context, boost) {
      if (COMPOUNDS.has(type) && isPlainlyEmpty(json, context)) {
        weighAside(context)
        return NO_MATCHES
      }
      // Lucene drops whatever else cannot match before statistics are pooled. With no boost, its terms add none.
      const isDropped = boost > 0 && context.snapshot instanceof PooledSnapshot && cannotMatch(weighAside(context))
      return query.weight(context, isDropped ? 0 : boost)
    },
  }
}

function cannotMatch(weight: Weight): boolean {
  const outline = weight.outline?.()
  if (!outline) return weight === NO_MATCHES
  if ('inner' in outline) return cannotMatch(outline.inner)
  if (outline.kind !== 'clauses') return false
  const { required = [], optional = [] } = outline
  return required.length > 0 ? required.some(cannotMatch) : optional.length > 0 && optional.every(cannotMatch)
}

function isPlainlyEmptyBool(body: JsonObject, context: SearchContext): boolean {
  const isEmpty = (clause: Json): boolean => isPlainlyEmpty(clause, context)
  const required = [...listOf(body.must), ...listOf(body.filter)]
  const optional = listOf(body.should)
  const excluded = listOf(body.must_not)
  return (
    required.some(isEmpty) ||
    (required.length + excluded.length === 0 && optional.length > 0 && optional.every(isEmpty)) ||
    excluded.some(isPlainlyAll)
  )
}

function isPlainlyEmpty(query: Json | undefined, context: SearchContext): boolean {
  const [type, body] = partsOf(query)
  const isUnmapped = (name: string): boolean => !name.startsWith('_') && !context.field(name)
  if (type === 'bool') return isPlainlyEmptyBool(body, context)
  if (type === 'constant_score') return isPlainlyEmpty(body.filter, context)
  if (type === 'function_score' || type === 'script_score') return isPlainlyEmpty(body.query, context)
  if (type === 'boosting') return isPlainlyEmpty(body.positive, context)
  if (type === 'ids') return listOf(body.values).length === 0
  if (type === 'exists') {
    const name = String(body.field)
    return isUnmapped(name) && !name.includes('*') && !context.mapping.mappers.has(name)
  }
  if (!FIELD_QUERIES.has(type)) return type === 'match_none'
  const [name = '', value] = Object.entries(body).find(([key]) => key !== 'boost' && key !== '_name') ?? []
  return isUnmapped(name) || (isArray(value) && value.length === 0)
}

function isPlainlyAll(query: Json): boolean {
  const [type, { must, filter, should, must_not }] = partsOf(query)
  return type === 'match_all' || (type === 'bool' && [must, filter, should, must_not].flatMap(listOf).length === 0)
}

function partsOf(query: Json | undefined): [type: string, body: JsonObject] {
  const [type = '', body] = (isObject(query) && Object.entries(query)[0]) || []
  return [type, isObject(body) ? body : {}]
}

function listOf(json: Json | undefined): readonly Json[] {
  if (json === undefined || json === null) return []
  return isArray(json) ? json : [json]
}
