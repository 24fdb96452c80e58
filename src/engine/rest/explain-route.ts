import { illegalArgument, validationFailed } from '../errors.js'
import type { Catalogue } from '../indices/catalogue.js'
import { DEFAULT_RESOLUTION } from '../indices/resolution.js'
import { PRIMARY_TERM } from '../indices/versioning.js'
import { Options } from '../json/options.js'
import type { JsonObject } from '../json/value.js'
import type { SourceFilter } from '../mapping/source-filter.js'
import { withAliasFilter } from '../search/alias-filter.js'
import type { SearchContext } from '../search/context.js'
import { type Query, weigh } from '../search/query/query.js'
import { parseQuery } from '../search/query/registry.js'
import { withContexts } from '../search/search.js'
import { describeExplanation, explain } from '../search/weight/explanation.js'
import { IdKey } from '../segment/document-table.js'
import { QUERY_STRING_PARAMETERS, requestedQuery } from './query-parameters.js'
import { Reply, type RestRequest, type Route } from './route.js'
import { readEnvironment } from './search-options.js'
import { readSourceFilter, SOURCE_PARAMETERS } from './source-parameters.js'

export const explainRoute: Route = {
  paths: ['GET,POST /{index}/_explain/{id}'],
  parameters: [...QUERY_STRING_PARAMETERS, ...SOURCE_PARAMETERS, 'preference', 'routing'],
  unsupported: ['stored_fields'],
  body: 'optional',
  sourceParameter: true,
  handle: explainDocument,
}

function explainDocument(request: RestRequest, catalogue: Catalogue): Promise<Reply> {
  const { parameters } = request
  const body = new Options(request.json() ?? {}, 'The explain request')
  const json = requestedQuery(parameters, body.object('query'))
  body.finish()
  if (!json) throw validationFailed('query is missing')
  const query = parseQuery(json)
  const targets = catalogue.resolveTargets([parameters.part('index')], DEFAULT_RESOLUTION)
  if (targets.length !== 1) throw illegalArgument(`[${parameters.part('index')}] must name exactly one index`)

  return withContexts(targets, readEnvironment(catalogue), ([context]) => {
    const id = parameters.part('id')
    const outcome = describeOutcome(context, query, id, readSourceFilter(parameters))
    return new Reply(outcome ? 200 : 404, { _index: context.target.name, _id: id, matched: false, ...outcome })
  })
}

/** `undefined` if there is no such document. */
function describeOutcome(
  context: SearchContext,
  query: Query,
  id: string,
  source: SourceFilter | undefined,
): JsonObject | undefined {
  const found = context.snapshot.find(new IdKey().set(id))
  if (!found) return undefined
  const explanation = explain(withAliasFilter(context, weigh(query, context, 1)), found.leaf, found.doc)
  const document = found.leaf.segment.document(found.doc)
  return {
    matched: explanation !== undefined,
    explanation: describeExplanation(
      explanation ?? { value: 0, description: 'the query does not match this document' },
    ),
    get: source && {
      _seq_no: document.seqNo,
      _primary_term: PRIMARY_TERM,
      found: true,
      _source: source.forMapping(context.mapping).apply(document.source),
    },
  }
}
