import { illegalArgument } from '../../../errors.js'
import { jsonFloat } from '../../../json/java-number.js'
import { Options } from '../../../json/options.js'
import { parseJson } from '../../../json/parse.js'
import { stringifyJson } from '../../../json/stringify.js'
import { isObject, type Json, type JsonObject } from '../../../json/value.js'
import { readFetchOptions } from '../../fetch/options.js'
import { parseSort } from '../../sort/parse-sort.js'
import { compareRows } from '../../sort/sort-key.js'
import type { Aggregation, AggregationParser, Part } from '../aggregation.js'
import { valueAt } from '../per-bucket.js'
import type { Result } from '../result.js'
import type { Scope } from '../scope.js'
import { HitKeeper, type TopHitsRequest } from './hit-keeper.js'

/** The best documents of a bucket, or under `nested` its best objects, which have the scores of their documents. */
export const parseTopHits: AggregationParser = (body, name): Aggregation<HitKeeper> => {
  const options = new Options(body, `The [top_hits] aggregation [${name}]`)
  const sort = parseSort(options.list('sort') ?? [])
  const request = {
    from: options.integer('from') ?? 0,
    size: options.integer('size') ?? 3,
    sort,
    scored: (options.boolean('track_scores') ?? false) || sort.length === 0,
    fetch: readFetchOptions(options),
  }
  options.finish()
  if (request.from < 0 || request.size < 0 || request.from + request.size === 0)
    throw illegalArgument(`${options.owner} takes a [size] above zero, and no negative [from]`)
  return {
    typeName: () => 'top_hits',
    bind(scope) {
      checkWindow(scope, request, name)
      return new HitKeeper(scope, request)
    },
    reduce: (parts) => reduceHits(parts, request),
  }
}

function checkWindow({ context }: Scope, { from, size }: TopHitsRequest, name: string): void {
  const limit = context.limit('index.max_inner_result_window')
  if (from + size <= limit) return
  throw illegalArgument(
    `Top hits result window is too large, the top hits aggregator [${name}]'s from + size must be less than or equal to: [${limit}] but was [${from + size}]. This limit can be set by changing the [index.max_inner_result_window] index level setting.`,
  )
}

function reduceHits(parts: readonly Part<HitKeeper>[], { from, size, sort, scored }: TopHitsRequest): Result {
  const ranked = parts.flatMap(({ aggregator, bucket }) =>
    aggregator.hitsIn(bucket).map((hit) => ({ hit, aggregator })),
  )
  if (parts.length > 1) {
    const sortTypes = ranked.map(({ aggregator }) => String(aggregator.keys.map(({ type }) => type === 'string')))
    if (new Set(sortTypes).size > 1)
      throw illegalArgument("Can't sort [top_hits] on a field that is a keyword in one index and a number in another")
    ranked.sort(({ hit: left, aggregator }, { hit: right }) =>
      sort.length > 0 ? compareRows(aggregator.keys, left.sortValues, right.sortValues) : right.score - left.score,
    )
  }
  const page = ranked.slice(from, from + size)
  const hits = page.map(({ hit, aggregator }) => aggregator.fetch(hit))
  const total = parts.reduce((sum, { aggregator, bucket }) => sum + valueAt(aggregator.counts, bucket), 0)
  const maxScore =
    sort.length > 0
      ? Math.max(...parts.map(({ aggregator, bucket }) => aggregator.maxScoreIn(bucket)))
      : (ranked[0]?.hit.score ?? 0)
  return {
    json: {
      hits: {
        total: { value: total, relation: 'eq' },
        max_score: scored && total > 0 ? jsonFloat(maxScore) : null,
        hits,
      },
    },
    value: (name = '') => (size === 1 ? numberIn(hits[0], name) : undefined),
  }
}

/** For a `buckets_path`: the hit's `_score`, its `_sort` value, or a field such as `_source.price`. */
function numberIn(hit: JsonObject | undefined, name: string): number | undefined {
  if (!/^(_score|_sort|_source\..+)$/.test(name)) return undefined
  const shown = parseJson(stringifyJson(hit ?? {})) as { sort?: Json[] } & JsonObject
  const value =
    name === '_sort'
      ? shown.sort?.[0]
      : name.split('.').reduce<Json | undefined>((outer, key) => (isObject(outer) ? outer[key] : undefined), shown)
  if (value === undefined || value === null) return Number.NaN
  return typeof value === 'number' || typeof value === 'bigint' ? Number(value) : undefined
}
