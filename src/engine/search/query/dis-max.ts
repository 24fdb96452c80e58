import { illegalArgument } from '../../errors.js'
import { Options } from '../../json/options.js'
import { bestOf } from '../weight/compound.js'
import { finishQuery, type QueryParser } from './query.js'

export const parseDisMax: QueryParser = (body, parseInner) => {
  const options = new Options(body, '[dis_max] query')
  const queries = (options.list('queries') ?? options.missing('queries')).map((query) => parseInner(query))
  const tieBreaker = options.number('tie_breaker') ?? 0
  return finishQuery(options, (context, boost) => {
    const clauses = queries.map((query) => query.weight(context, boost))
    return bestOf(clauses, checkTieBreaker(tieBreaker))
  })
}

export function checkTieBreaker(tieBreaker: number): number {
  if (tieBreaker < 0 || tieBreaker > 1) throw illegalArgument(`[tie_breaker] must be from 0 to 1, not ${tieBreaker}`)
  return Math.fround(tieBreaker)
}
