import { Options } from '../../json/options.js'
import type { Field } from '../../mapping/field.js'
import type { SearchContext } from '../context.js'
import { BitsetScorer, PredicateScorer } from '../scorer/constant.js'
import { allDocs, anyOf, constantScore } from '../weight/compound.js'
import { numericRange } from '../weight/numeric.js'
import { plainWeight, type Weight } from '../weight/weight.js'
import { finishQuery, type QueryParser } from './query.js'

export const parseExists: QueryParser = (body) => {
  const options = new Options(body, '[exists] query')
  const pattern = options.string('field') ?? options.missing('field')
  return finishQuery(options, (context, boost) => existsWeight(context, pattern, boost))
}

/** The pattern may have wildcards, or name an object, which exists where any field inside it does. */
export function existsWeight(context: SearchContext, pattern: string, boost: number): Weight {
  if (pattern === '_id' || pattern === '_index') return allDocs(boost)
  const named = context.field(pattern)
  const matching = named ? [named] : context.mapping.fields(pattern)
  const fields = matching.length > 0 ? matching : context.mapping.fields(`${pattern}.*`)
  return constantScore(anyOf(fields.map(hasValue)), boost)
}

function hasValue(field: Field): Weight {
  if (field.kind === 'vector') {
    return plainWeight(({ segment }) => {
      const column = segment.vectors(field.name)
      return column && new PredicateScorer(segment.docCount, (doc) => column.slotOf(doc) >= 0, 0)
    })
  }
  if (!('schema' in field)) return numericRange(field.name, { min: -Infinity, max: Infinity }, 0)
  return plainWeight(({ segment }) => {
    const present = segment.inverted(field.name)?.present
    return present && new BitsetScorer(present, 0)
  })
}
