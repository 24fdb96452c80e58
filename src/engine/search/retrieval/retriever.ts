import { parsingError, unsupported } from '../../errors.js'
import { Options } from '../../json/options.js'
import type { Json } from '../../json/value.js'
import { MATCH_ALL } from '../query/match-all.js'
import { finishQuery, type Query } from '../query/query.js'
import { parseQuery } from '../query/registry.js'
import { allOf, unscored } from '../weight/compound.js'
import { rescoredWeight } from '../weight/rescored.js'
import { parseNearest } from './nearest.js'
import { plainRetrieval, type Retrieval } from './retrieval.js'
import { parseRankFusion } from './rrf.js'

/** The filters are those of the retrievers around it. */
type RetrieverParser = (body: Json, outerFilters: readonly Query[]) => Retrieval

export const RETRIEVERS: ReadonlyMap<string, RetrieverParser> = new Map<string, RetrieverParser>([
  ['knn', parseNearest],
  ['rrf', (body, filters) => parseRankFusion(body, filters, parseRetriever)],
  ['standard', parseStandard],
])

export function parseRetriever(json: Json, outerFilters: readonly Query[]): Retrieval {
  const options = new Options(json, '[retriever]')
  const [type = options.missing('a type')] = options.remainingKeys()
  const body = options.value(type) ?? null
  options.finish()
  const parser = RETRIEVERS.get(type)
  if (parser) return parser(body, outerFilters)
  const isKnown = /^(diversify|linear|pinned|rescorer|rule|text_similarity_reranker)$/.test(type)
  throw isKnown ? unsupported(`The [${type}] retriever`) : parsingError(`unknown retriever [${type}]`)
}

function parseStandard(body: Json, outerFilters: readonly Query[]): Retrieval {
  const options = new Options(body, '[standard] retriever', 'x_content_parse_exception')
  options.refuse('sort', 'search_after', 'terminate_after', 'collapse')
  const json = options.object('query')
  const query = json ? parseQuery(json) : MATCH_ALL
  const filters = [...(options.list('filter') ?? []).map((filter) => parseQuery(filter)), ...outerFilters]
  const minScore = options.number('min_score')
  return plainRetrieval(
    finishQuery(options, (context, boost) => {
      const weight = allOf([
        query.weight(context, minScore === undefined ? boost : boost || 1),
        ...filters.map((filter) => filter.weight(context, 0)),
      ])
      if (minScore === undefined) return weight
      const passing = rescoredWeight(context, weight, 'min_score', () => (_doc, score) => score, Math.fround(minScore))
      return boost === 0 ? unscored(passing) : passing
    }),
  )
}
