import { illegalArgument } from '../../../errors.js'
import { KeywordValues } from '../values/keyword-values.js'
import type { Values } from '../values/source.js'

/** Whether keys are strings, longs or doubles, in the words of `typed_keys`. */
export type TermsType = 'sterms' | 'lterms' | 'dterms'

export function typeOf(values: Values): TermsType {
  if (values instanceof KeywordValues) return 'sterms'
  return values.isIntegral ? 'lterms' : 'dterms'
}

/** The type that can hold the values of every index. */
export function commonType(all: readonly Values[]): TermsType {
  const mapped = all.filter(({ isMapped }) => isMapped)
  const types = new Set((mapped.length > 0 ? mapped : all.filter(({ hasStandIn }) => hasStandIn)).map(typeOf))
  if (types.has('sterms') && types.size > 1) {
    throw illegalArgument(
      'The field of an aggregation is a keyword in one index and a number in another: search them apart',
    )
  }
  if (types.has('dterms')) return 'dterms'
  return types.has('lterms') ? 'lterms' : 'sterms'
}
