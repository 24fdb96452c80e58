import { isArray, isObject, type Json, type JsonObject } from '../../json/value.js'
import type { SearchContext } from '../context.js'

// Elasticsearch replaces a query that plainly matches nothing before it runs, and the names and inner hits within it go
// too. Only how a query is written makes that plain, so this reads its JSON, which has already been checked.

const FIELD_QUERIES = new Set(['term', 'terms', 'prefix', 'wildcard', 'range'])

export function isPlainlyEmptyBool(body: JsonObject, context: SearchContext): boolean {
  const isEmpty = (clause: Json): boolean => isPlainlyEmpty(clause, context)
  const required = [...listOf(body.must), ...listOf(body.filter)]
  const optional = listOf(body.should)
  return (
    required.some(isEmpty) ||
    (required.length === 0 && optional.length > 0 && optional.every(isEmpty)) ||
    listOf(body.must_not).some(isPlainlyAll)
  )
}

function isPlainlyEmpty(query: Json | undefined, context: SearchContext): boolean {
  const [type, body] = partsOf(query)
  const isUnmapped = (name: string): boolean => !name.startsWith('_') && !context.field(name)
  if (type === 'bool') return isPlainlyEmptyBool(body, context)
  if (type === 'constant_score') return isPlainlyEmpty(body.filter, context)
  if (type === 'function_score' || type === 'script_score') return isPlainlyEmpty(body.query, context)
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
  return json === undefined || json === null ? [] : isArray(json) ? json : [json]
}
