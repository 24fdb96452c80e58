import { Options } from '../../json/options.js'
import { constantScore } from '../weight/compound.js'
import { finishQuery, type QueryParser } from './query.js'

export const parseConstantScore: QueryParser = (body, parseInner) => {
  const options = new Options(body, '[constant_score] query')
  const filter = parseInner(options.object('filter') ?? options.missing('filter'))
  return finishQuery(options, (context, boost) => constantScore(filter.weight(context, 0), boost))
}
