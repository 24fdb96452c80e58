import { illegalArgument } from '../../errors.js'
import { Options } from '../../json/options.js'
import { isObject, type Json } from '../../json/value.js'
import type { Sliced } from '../../tasks/slices.js'
import { withAliasFilter } from '../alias-filter.js'
import { collectMatches } from '../collect.js'
import type { SearchContext } from '../context.js'
import { blamingIndex } from '../failure.js'
import { TopScores } from '../hits/top-scores.js'
import { type Query, weigh } from '../query/query.js'
import { parseQuery } from '../query/registry.js'
import { anyOf } from '../weight/compound.js'
import { listedDocs, type ScoredDoc } from '../weight/listed-docs.js'
import type { Retrieval } from './retrieval.js'

const MAX_WINDOW = 10_000

type Ranked = ScoredDoc & { readonly position: number }

/**
 * Reciprocal rank fusion (Cormack, Clarke and Büttcher, 2009): a document scores 1 / (constant + rank) for each of its
 * ranks, so that retrievers whose scores are not comparable can be mixed. The total and the aggregations take in every
 * match of every retriever, ranked or not.
 */
export function parseRankFusion(
  body: Json,
  outerFilters: readonly Query[],
  parseInner: (json: Json, filters: readonly Query[]) => Retrieval,
): Retrieval {
  const options = new Options(body, '[rrf] retriever', 'x_content_parse_exception')
  options.refuse('query', 'fields', 'min_score')
  const filters = [...(options.list('filter') ?? []).map((filter) => parseQuery(filter)), ...outerFilters]
  const constant = options.integer('rank_constant') ?? 60
  const rankWindow = options.integer('rank_window_size') ?? 10
  const parts = (options.array('retrievers') ?? options.missing('retrievers')).map((json) => {
    const weighted = new Options(
      isObject(json) && 'retriever' in json ? json : { retriever: json },
      'An entry of [retrievers]',
    )
    const part = {
      retrieval: parseInner(weighted.value('retriever') ?? null, filters),
      weight: weighted.number('weight') ?? 1,
    }
    weighted.finish()
    return part
  })
  options.finish()
  if (constant < 1) throw illegalArgument('[rank_constant] must be greater than or equal to [1]')
  if (rankWindow < 1 || rankWindow > MAX_WINDOW)
    throw illegalArgument(`[rank_window_size] must be from 1 to ${MAX_WINDOW}`)
  if (parts.some(({ weight }) => weight < 0)) throw illegalArgument('[weight] must be non-negative')

  return {
    rankWindow,
    *resolveQuery(contexts) {
      const queries: Query[] = []
      const fused = new Map<string, Ranked>()
      for (const { retrieval, weight } of parts) {
        const query = yield* retrieval.resolveQuery(contexts)
        queries.push(query)
        const ranking = yield* rank(contexts, query, Math.min(rankWindow, retrieval.rankWindow ?? Infinity))
        for (const [place, entry] of ranking.entries()) {
          const key = `${entry.position}/${entry.leaf.docBase + entry.doc}`
          fused.set(key, {
            ...entry,
            score: Math.fround((fused.get(key)?.score ?? 0) + Math.fround(weight / (constant + place + 1))),
          })
        }
      }
      const best = [...fused.values()].sort((left, right) => right.score - left.score).slice(0, rankWindow)
      return {
        weight(context, boost) {
          const ranked = listedDocs(
            best.filter(({ position }) => position === context.position),
            'sum of 1 / (rank_constant + rank) over its ranks',
            boost,
          )
          return anyOf([ranked, ...queries.map((query) => query.weight(context, 0))])
        },
      }
    },
  }
}

function* rank(contexts: readonly SearchContext[], query: Query, size: number): Sliced<Ranked[]> {
  let ranked: Ranked[] = []
  for (const context of contexts) {
    const top = new TopScores(size)
    const weight = blamingIndex(context, () => withAliasFilter(context, weigh(query, context.at(''), 1)))
    yield* collectMatches(context.snapshot, weight, top)
    ranked = ranked.concat(top.hits().map((hit) => ({ ...hit, position: context.position })))
  }
  return ranked.sort((left, right) => right.score - left.score).slice(0, size)
}
