import { illegalArgument } from '../../errors.js'
import { Options } from '../../json/options.js'
import { isNested } from '../../mapping/nesting.js'
import type { SearchContext } from '../context.js'
import { type InnerHitsRequest, type InnerHitsSource, nestedInnerHits, parseInnerHits } from '../fetch/inner-hits.js'
import { Level, levelWeight } from '../nested/blocks.js'
import { matchesUnder } from '../nested/nested-objects.js'
import { ParentScorer, SCORE_MODES, type ScoreMode } from '../nested/parent-scorer.js'
import { allOf } from '../weight/compound.js'
import { explainEach } from '../weight/explanation.js'
import { NO_MATCHES, type Weight } from '../weight/weight.js'
import { finishQuery, type Query, type QueryParser } from './query.js'

export interface NestedSearch {
  readonly path: string
  readonly query: Query
  readonly mode: ScoreMode
  readonly innerHits: InnerHitsRequest | undefined
}

export const parseNested: QueryParser = (body, parseInner) => {
  const options = new Options(body, '[nested] query')
  const path = options.string('path')
  const query = options.object('query')
  const mode = options.choice('score_mode', SCORE_MODES) ?? 'avg'
  const innerHits = options.object('inner_hits')
  const ignoresUnmapped = options.boolean('ignore_unmapped') ?? false
  if (path === undefined || !query) throw illegalArgument(`[nested] requires '${query ? 'path' : 'query'}' field`)
  const search = { path, query: parseInner(query), mode, innerHits: innerHits && parseInnerHits(innerHits) }

  return finishQuery(options, (context, boost) => {
    if (isNested(context.mapping, path)) return nestedWeight(context, search, boost)
    if (ignoresUnmapped) return NO_MATCHES
    throw context.error(`[nested] failed to find nested object under path [${path}]`)
  })
}

/** Matches the documents of the context's level that hold a matching object. */
export function nestedWeight(context: SearchContext, search: NestedSearch, boost: number): Weight {
  const { path, mode } = search
  const { objects } = objectsWeight(context, search, mode === 'none' ? 0 : boost)
  // As in Elasticsearch, inner hits that are asked for further in are shown only under this query's own.
  if (search.innerHits)
    context.addInnerHits(search.innerHits.name ?? path, innerHitsOf(context, search, search.innerHits))

  return {
    scorer(leaf) {
      const scorer = objects.scorer(leaf)
      return scorer && new ParentScorer(scorer, Level.of(leaf, context.nestedPath), mode)
    },
    outline: () => ({ kind: 'nested', inner: objects }),
    reasons(leaf, doc) {
      const details = matchesUnder(objects, path, { leaf, doc }).flatMap((object) =>
        explainEach([objects], leaf, object.doc),
      )
      return { description: `${mode} of the scores of ${details.length} nested objects:`, details }
    },
  }
}

function objectsWeight(
  context: SearchContext,
  { path, query }: NestedSearch,
  boost: number,
): { inner: SearchContext; objects: Weight } {
  const inner = context.at(path)
  return { inner, objects: allOf([levelWeight(path), query.weight(inner, boost)]) }
}

function innerHitsOf(context: SearchContext, search: NestedSearch, request: InnerHitsRequest): InnerHitsSource {
  const { inner, objects } = objectsWeight(context, search, 1)
  return nestedInnerHits(inner, objects, request, (hit) => matchesUnder(objects, search.path, hit))
}
