import { illegalArgument } from '../errors.js'
import { jsonFloat } from '../json/java-number.js'
import type { Json, JsonObject } from '../json/value.js'
import { firstOfEach } from './hits/first-of-each.js'
import type { Hit } from './hits/hit.js'
import type { IndexSearch } from './index-search.js'
import { NO_TOTAL, type SearchRequest } from './request.js'
import { compareRows } from './sort/sort-key.js'

export interface RankedHit {
  readonly hit: Hit
  readonly origin: IndexSearch
}

/** The hits of several indices in one order, with their total. */
export class Ranking {
  readonly searches: IndexSearch[] = []
  private hits: RankedHit[] = []

  constructor(private readonly request: SearchRequest) {}

  /** Equal hits go by the order in which their indices were added. */
  add(origin: IndexSearch, hits: readonly Hit[]): void {
    this.searches.push(origin)
    this.hits = this.hits.concat(hits.map((hit) => ({ hit, origin })))
  }

  /** The hits that the request's `from` and `size` ask for. */
  page(): RankedHit[] {
    const { from, size, rankWindow = Infinity } = this.request
    if (this.searches.length > 1 && this.hits.length > 0) this.merge()
    return this.hits.slice(from, Math.min(from + size, rankWindow))
  }

  /** `total` and `max_score`. Call it after `page`. */
  describe(totalAsInteger: boolean): JsonObject {
    return { total: this.describeTotal(totalAsInteger), max_score: this.describeMaxScore() }
  }

  private merge(): void {
    const first = this.hits[0].origin
    const keys = first.orderKeys
    for (const { origin } of this.hits) checkComparable(first, origin)
    this.hits.sort((left, right) =>
      keys.length > 0 ? compareRows(keys, left.hit.sortValues, right.hit.sortValues) : right.hit.score - left.hit.score,
    )
    if (this.request.collapse) this.hits = firstOfEach(this.hits, ({ hit, origin }) => origin.groupOf?.(hit))
  }

  private describeTotal(asInteger: boolean): Json | undefined {
    const limit = this.request.countLimit
    if (limit === NO_TOTAL) return asInteger ? NO_TOTAL : undefined
    const total = this.searches.reduce((sum, one) => sum + one.total, 0)
    if (asInteger) return total
    return total > limit ? { value: limit, relation: 'gte' } : { value: total, relation: 'eq' }
  }

  private describeMaxScore(): Json {
    if (this.searches.length === 0) return jsonFloat(0)
    const tracked = Math.max(...this.searches.map(({ maxScore }) => maxScore))
    if (tracked > -Infinity) return jsonFloat(tracked)
    return this.request.sort.length === 0 && this.hits.length > 0 ? jsonFloat(this.hits[0].hit.score) : null
  }
}

function checkComparable(left: IndexSearch, right: IndexSearch): void {
  const place = left.sortKeys.findIndex((key, at) => (key.type === 'string') !== (right.sortKeys[at].type === 'string'))
  if (place < 0) return
  const types = [left, right].map(({ sortKeys, context }) => `${sortKeys[place].type} in [${context.target.name}]`)
  throw illegalArgument(`Can't sort on the field at place ${place + 1} of [sort]: it is ${types.join(' and ')}`)
}
