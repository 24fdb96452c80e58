import type { Numeric } from '../../json/value.js'
import type { NumericRange } from '../../mapping/field.js'
import { PredicateScorer } from '../scorer/constant.js'
import { NumericRangeScorer } from '../scorer/numeric-range.js'
import { allOf } from './compound.js'
import { NO_MATCHES, plainWeight, type Weight } from './weight.js'

export function numericRange(field: string, range: NumericRange | undefined, score: number): Weight {
  if (!range) return NO_MATCHES
  return plainWeight(({ segment }) => {
    const column = segment.numeric(field)
    const scorer = column && new NumericRangeScorer(column, segment.docCount, range, score)
    return scorer?.maxCount ? scorer : undefined
  })
}

/** Matches any of the values, which are given as the column holds them. */
export function numericSet(field: string, values: readonly Numeric[], score: number): Weight {
  if (values.length === 0) return NO_MATCHES
  let [min, max] = [values[0], values[0]]
  for (const value of values) {
    if (value < min) min = value
    if (value > max) max = value
  }
  if (min === max) return numericRange(field, { min, max }, score)

  const wanted = new Set(values)
  const exactIntegers = values.some((value) => typeof value === 'bigint')
  const members = plainWeight(({ segment }) => {
    const column = segment.numeric(field)
    if (!column) return undefined
    const matches = (doc: number): boolean => {
      for (let place = column.start(doc); place < column.end(doc); place++) {
        if (wanted.has(exactIntegers ? column.exactInteger(place) : column.values[place])) return true
      }
      return false
    }
    return new PredicateScorer(segment.docCount, matches, score)
  })
  // The range is much the quicker test, and skips whole zones.
  return allOf([numericRange(field, { min, max }, 0), members])
}
