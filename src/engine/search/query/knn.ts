import { illegalArgument } from '../../errors.js'
import { Options } from '../../json/options.js'
import type { Json } from '../../json/value.js'
import { listedDocs } from '../weight/listed-docs.js'
import { findNearest, MAX_CANDIDATES, type VectorSearch, vectorField } from './nearest-vectors.js'
import { finishQuery, type Query, type QueryParser } from './query.js'

export const parseKnn: QueryParser = (body, parseInner) => {
  const options = new Options(body, '[knn] query', 'x_content_parse_exception')
  const search = readVectorSearch(options, parseInner)
  return finishQuery(options, (context, boost) => {
    // On a field without a graph, Elasticsearch's knn query scores every vector, and does not stop at `k`.
    const isFlat = vectorField(context, search.field)?.vectors?.graph === undefined
    const nearest = listedDocs(
      findNearest(context, isFlat ? { ...search, k: Infinity, candidates: Infinity } : search),
      'within top k documents',
      boost,
    )
    // Such a scan can be run on one document, so it does not change the rules of highlighting.
    return isFlat && search.similarity === undefined ? { ...nearest, outline: undefined } : nearest
  })
}

export function readVectorSearch(options: Options, parseInner: (json: Json) => Query): VectorSearch {
  options.refuse('query_vector_builder')
  // These tune the search of quantized vectors, and here the candidates are always measured exactly.
  options.ignore('rescore_vector', 'visit_percentage')
  const field = options.string('field')
  const vector = options.value('query_vector')
  const k = options.integer('k')
  const candidates = options.integer('num_candidates')
  if (field === undefined || vector === undefined)
    throw illegalArgument(`${options.owner} requires [field] and [query_vector]`)
  if (k !== undefined && k < 1) throw illegalArgument('[k] must be greater than 0')
  if (Math.max(k ?? 0, candidates ?? 0) > MAX_CANDIDATES)
    throw illegalArgument(`[num_candidates] cannot exceed [${MAX_CANDIDATES}]`)
  if (candidates !== undefined && candidates < (k ?? 1))
    throw illegalArgument('[num_candidates] cannot be less than [k]')
  const filters = (options.list('filter') ?? []).map((filter) => parseInner(filter))
  return { field, vector, k, candidates, filters, similarity: options.number('similarity') }
}
