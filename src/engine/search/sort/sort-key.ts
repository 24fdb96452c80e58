import type { Json, Numeric } from '../../json/value.js'
import type { Leaf } from '../../segment/snapshot.js'
import type { SearchContext } from '../context.js'

/** `null` is a keyword that the document does not have. */
export type SortValue = Numeric | string | null

/** One entry of a request's `sort`, parsed. */
export interface SortClause {
  bind(context: SearchContext): SortKey
}

/** A sort clause as it applies to one index. */
export interface SortKey {
  /** Keys of different indices can be merged only if their types agree. */
  readonly type: 'score' | 'doc' | 'integer' | 'float' | 'double' | 'string'
  readonly descending: boolean
  /** The mapped field that it sorts by, if any. */
  readonly field?: string
  /** Whether its values are worked out from scores, which the hits then need not show. */
  readonly needsScores?: boolean
  /** Negative if `left` comes first in the results. */
  compare(left: SortValue, right: SortValue): number
  reader(leaf: Leaf): SortReader
  /** Takes back what `toJson` gave, for `search_after`. */
  fromJson(json: Json): SortValue
  toJson(value: SortValue): Json
}

/**
 * A sort key in one segment. Most documents are turned away by their rank, which is a plain number: a lower rank comes
 * first in the results. Equal ranks mean equal values if they are safe integers, and otherwise settle nothing.
 */
export interface SortReader {
  /** Given where a document's rank is its entry here times `sign`, but for a fraction cut off, or NaN if it has none. */
  readonly values?: Float64Array
  readonly sign?: number
  value(doc: number, score: number): SortValue
  rank(doc: number, score: number): number
  rankOf(value: SortValue): number
  /** No document of that zone of the numeric columns has a lower rank. */
  bestRankIn?(zone: number): number
}

export function compareNumbers(left: SortValue, right: SortValue): number {
  if ((left as Numeric) < (right as Numeric)) return -1
  return (left as Numeric) > (right as Numeric) ? 1 : 0
}

export function compareRows(keys: readonly SortKey[], left: readonly SortValue[], right: readonly SortValue[]): number {
  for (let place = 0; place < keys.length; place++) {
    const order = keys[place].compare(left[place], right[place])
    if (order !== 0) return order
  }
  return 0
}
