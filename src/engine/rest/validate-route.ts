import { EngineError } from '../errors.js'
import type { Catalogue } from '../indices/catalogue.js'
import { Options } from '../json/options.js'
import { stringifyJson } from '../json/stringify.js'
import type { Json, JsonObject } from '../json/value.js'
import { type Query, weigh } from '../search/query/query.js'
import { parseQuery } from '../search/query/registry.js'
import { withContexts } from '../search/search.js'
import { RESOLUTION_PARAMETERS, requestedTargets } from './index-parameters.js'
import { QUERY_STRING_PARAMETERS, requestedQuery } from './query-parameters.js'
import type { RestRequest, Route } from './route.js'
import { readEnvironment } from './search-options.js'

export const validateRoute: Route = {
  paths: ['GET,POST /_validate/query', 'GET,POST /{index}/_validate/query'],
  parameters: [...QUERY_STRING_PARAMETERS, ...RESOLUTION_PARAMETERS, 'explain', 'all_shards'],
  unsupported: ['rewrite'],
  body: 'optional',
  sourceParameter: true,
  handle: validate,
}

/** A valid query's `explanation` is its JSON, where Elasticsearch prints its Lucene form. */
async function validate(request: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  const explains = request.parameters.boolean('explain') ?? false
  let json: Json = { match_all: {} }
  let query!: Query
  const malformed = problemOf(() => {
    const body = new Options(request.json() ?? {}, 'The validate request')
    json = requestedQuery(request.parameters, body.object('query')) ?? json
    body.finish()
    query = parseQuery(json)
  })
  if (malformed) return { valid: false, error: explains ? malformed : undefined }

  const targets = requestedTargets(request.parameters, catalogue)
  const errors = await withContexts(targets, readEnvironment(catalogue), (contexts) =>
    contexts.map((context) => problemOf(() => weigh(query, context, 1))),
  )
  const explanations = errors.map((error, place) => ({
    index: targets[place].name,
    valid: !error,
    error,
    explanation: error ? undefined : stringifyJson(json),
  }))
  return {
    _shards: { total: targets.length, successful: targets.length, failed: 0 },
    valid: errors.every((error) => !error),
    explanations: explains ? explanations : undefined,
  }
}

function problemOf(check: () => unknown): string | undefined {
  try {
    check()
    return undefined
  } catch (error) {
    if (error instanceof EngineError) return `${error.type}: ${error.message}`
    throw error
  }
}
