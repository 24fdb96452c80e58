import { illegalArgument } from '../../errors.js'
import { jsonDouble, jsonFloat } from '../../json/java-number.js'
import { describeJson } from '../../json/options.js'
import type { Json } from '../../json/value.js'
import type { Leaf } from '../../segment/snapshot.js'
import type { SearchContext } from '../context.js'
import { compareNumbers, type SortKey } from './sort-key.js'

type Compute = (doc: number, score: number) => number

/** A key whose value is a number worked out for each document. */
export function computedKey(type: SortKey['type'], descending: boolean, inLeaf: (leaf: Leaf) => Compute): SortKey {
  const sign = descending ? -1 : 1
  const isFloat = type === 'score' || type === 'float'
  return {
    type,
    descending,
    compare: (left, right) => sign * compareNumbers(left, right),
    reader(leaf) {
      const value = inLeaf(leaf)
      return { value, rank: (doc, score) => sign * value(doc, score), rankOf: (other) => sign * Number(other) }
    },
    fromJson: (json) => (isFloat ? Math.fround(parseDouble(json)) : parseDouble(json)),
    toJson: (value) => (isFloat ? jsonFloat : jsonDouble)(Number(value)),
  }
}

export function scoreKey(descending: boolean): SortKey {
  return computedKey('score', descending, () => (_doc, score) => score)
}

export function docKey(descending: boolean): SortKey {
  return docNumberKey(0, descending)
}

/** Orders all the documents of a search, whatever their indices. */
export function shardDocKey({ position }: SearchContext, descending: boolean): SortKey {
  return docNumberKey(position * 2 ** 32, descending)
}

function docNumberKey(first: number, descending: boolean): SortKey {
  const key = computedKey('doc', descending, (leaf) => {
    const base = first + leaf.docBase
    return (doc) => base + doc
  })
  return { ...key, fromJson: (json) => Math.trunc(parseDouble(json)), toJson: (value) => value }
}

/** Takes `"Infinity"` too, which is how a missing value was given out. */
export function parseDouble(json: Json): number {
  const isNumeric =
    typeof json === 'number' || typeof json === 'bigint' || (typeof json === 'string' && json.trim() !== '')
  const value = isNumeric ? Number(json) : Number.NaN
  if (Number.isNaN(value)) throw illegalArgument(`Failed to parse ${describeJson(json)} as a number to sort by`)
  return value
}
