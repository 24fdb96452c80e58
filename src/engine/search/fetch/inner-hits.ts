import { illegalArgument } from '../../errors.js'
import { jsonFloat } from '../../json/java-number.js'
import { Options } from '../../json/options.js'
import type { Json, JsonObject } from '../../json/value.js'
import type { SearchContext } from '../context.js'
import { compareDocs, type Hit } from '../hits/hit.js'
import { parseSort } from '../sort/parse-sort.js'
import { compareRows, type SortClause } from '../sort/sort-key.js'
import type { Weight } from '../weight/weight.js'
import { hitFetcher } from './fetch.js'
import { type FetchOptions, readFetchOptions } from './options.js'

const DEFAULT_SIZE = 3

/** The hits to show under each hit: its nested objects that matched, or the others of its group. */
export interface InnerHitsRequest {
  readonly name: string | undefined
  readonly from: number
  readonly size: number
  readonly sort: readonly SortClause[]
  readonly trackScores: boolean
  readonly fetch: FetchOptions
}

/** Gives the `hits` object to show under one hit. Inner hits take their id from it, if it shows one. */
export type InnerHitsSource = (hit: Hit, showsId: boolean) => JsonObject

export function parseInnerHits(json: Json): InnerHitsRequest {
  const options = new Options(json, '[inner_hits]', 'x_content_parse_exception')
  options.refuse('collapse')
  options.ignore('ignore_unmapped')
  if (typeof options.value('sort') === 'string')
    throw options.error('takes a list or an object as [sort], not a string')
  const request = {
    name: options.string('name'),
    from: options.integer('from') ?? 0,
    size: options.integer('size') ?? DEFAULT_SIZE,
    sort: parseSort(options.list('sort') ?? []),
    trackScores: options.boolean('track_scores') ?? false,
    fetch: readFetchOptions(options),
  }
  options.finish()
  if (request.from < 0 || request.size < 0) throw illegalArgument('[inner_hits] takes no negative [from] or [size]')
  return request
}

export function checkInnerWindow(context: SearchContext, { name, from, size }: InnerHitsRequest): void {
  const limit = context.limit('index.max_inner_result_window')
  if (from + size <= limit) return
  throw illegalArgument(
    `Inner result window is too large, the inner hit definition's [${name ?? ''}]'s from + size must be less than or equal to: [${limit}] but was [${from + size}]. This limit can be set by changing the [index.max_inner_result_window] index level setting.`,
  )
}

/** `matchesUnder` gives the matching objects of a hit, in order and with no sort values. They are few, so all are sorted. */
export function nestedInnerHits(
  context: SearchContext,
  weight: Weight,
  request: InnerHitsRequest,
  matchesUnder: (hit: Hit) => Hit[],
): InnerHitsSource {
  checkInnerWindow(context, request)
  const sortKeys = request.sort.map((clause) => clause.bind(context))
  const scored = sortKeys.length === 0 || request.trackScores || sortKeys.some((key) => key.type === 'score')
  const fetch = hitFetcher({ context, weight, sortKeys, scored }, request.fetch)
  return (parent, showsId) => {
    const readers = sortKeys.map((key) => key.reader(parent.leaf))
    const hits = matchesUnder(parent).map((hit) => ({
      ...hit,
      sortValues: readers.map((reader) => reader.value(hit.doc, hit.score)),
    }))
    hits.sort(
      (left, right) =>
        (sortKeys.length > 0 ? compareRows(sortKeys, left.sortValues, right.sortValues) : right.score - left.score) ||
        compareDocs(left, right),
    )
    const showsMax = hits.length > 0 && request.size > 0 && (sortKeys.length === 0 || request.trackScores)
    return {
      total: { value: hits.length, relation: 'eq' },
      max_score: showsMax ? jsonFloat(hits.reduce((best, { score }) => Math.max(best, score), 0)) : null,
      hits: hits
        .slice(request.from, request.from + request.size)
        .map((hit) => (showsId ? fetch(hit) : { ...fetch(hit), _id: undefined })),
    }
  }
}
