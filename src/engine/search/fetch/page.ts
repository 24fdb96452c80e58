import { EngineError } from '../../errors.js'
import type { JsonObject } from '../../json/value.js'
import type { Sliced } from '../../tasks/slices.js'
import { SearchBudget } from '../budget.js'
import type { IndexFailures } from '../failure.js'
import type { IndexSearch } from '../index-search.js'
import type { RankedHit } from '../ranking.js'
import type { ReplyRoom } from '../reply-room.js'
import type { SearchRequest } from '../request.js'
import { type HitFetcher, type HitOrigin, hitFetcher } from './fetch.js'

/** How many hits are fetched between two chances to pause. */
const STRIDE = 16

/** A hit with its entry in the reply. */
export interface ShownHit extends RankedHit {
  readonly json: JsonObject
}

/** An index that cannot show its hits is added to the failures, and its hits are left off the page. */
export function* fetchPage(
  ranked: readonly RankedHit[],
  request: SearchRequest,
  failures: IndexFailures,
  room: ReplyRoom,
): Sliced<ShownHit[]> {
  const fetchers = new Map<IndexSearch, HitFetcher>()
  const failed = new Set<IndexSearch>()
  const page: ShownHit[] = []
  for (const { hit, origin } of ranked) {
    if (failed.has(origin)) continue
    let json: JsonObject
    try {
      const fetch = fetchers.get(origin) ?? hitFetcher(shownOrigin(origin, request), request.fetch)
      fetchers.set(origin, fetch)
      json = fetch(hit)
    } catch (error) {
      if (!(error instanceof EngineError)) throw error
      failed.add(origin)
      failures.add(origin.context, error)
      continue
    }
    room.takeHit(json)
    page.push({ hit, origin, json })
    if (page.length % STRIDE === 0 || SearchBudget.current?.isStalling) yield
  }
  return page.filter(({ origin }) => !failed.has(origin))
}

/** Elasticsearch shows no sort values where collapsed hits are sorted by score alone, in either direction. */
function shownOrigin({ context, weight, scored, sortKeys }: HitOrigin, { collapse }: SearchRequest): HitOrigin {
  const hidesSort = collapse !== undefined && sortKeys.length === 1 && sortKeys[0].type === 'score'
  return { context, weight, scored, sortKeys: hidesSort ? [] : sortKeys }
}
