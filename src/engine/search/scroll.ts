import { illegalArgument, validationFailed } from '../errors.js'
import type { JsonObject } from '../json/value.js'
import { SerialQueue } from '../tasks/serial-queue.js'
import { NO_TOTAL, type SearchRequest } from './request.js'
import { type Cursor, type SearchOptions, search } from './search.js'
import type { SearchTarget } from './target.js'

/** Pages through all the hits of a search. The targets must stay frozen between pages. */
export class Scroll {
  private readonly cursor: Cursor = { after: undefined }
  /** Two requests for a page must not get the same one. */
  private readonly pages = new SerialQueue()
  private firstHits: JsonObject | undefined

  constructor(private readonly request: SearchRequest) {
    const problems = [
      request.from > 0 && 'using [from] is not allowed in a scroll context',
      request.size === 0 && '[size] cannot be [0] in a scroll context',
      request.rescorers.length > 0 && 'using [rescore] is not allowed in a scroll context',
      request.searchAfter && '[search_after] cannot be used in a scroll context',
      request.collapse && 'cannot use `collapse` in a scroll context',
      request.countLimit !== Infinity && 'disabling [track_total_hits] is not allowed in a scroll context',
    ].filter((problem) => typeof problem === 'string')
    if (problems.length > 0) throw validationFailed(...problems)
    if (request.rankWindow !== undefined) throw illegalArgument('cannot specify [retriever] and [scroll]')
  }

  /** The total, the best score and the aggregations are worked out for the first page only. */
  nextPage(targets: readonly SearchTarget[], options: SearchOptions): Promise<JsonObject> {
    return this.pages.run(async () => {
      const { firstHits, cursor } = this
      const request = firstHits ? { ...this.request, aggregations: undefined, countLimit: NO_TOTAL } : this.request
      const reply = await search(targets, request, { ...options, totalAsInteger: true, cursor })
      const hits = reply.hits as JsonObject
      this.firstHits ??= { ...hits, hits: undefined }
      const { total, max_score } = this.firstHits
      return {
        ...reply,
        hits: { total: options.totalAsInteger ? total : { value: total, relation: 'eq' }, max_score, hits: hits.hits },
      }
    })
  }
}
