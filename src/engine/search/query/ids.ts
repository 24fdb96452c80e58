import { Options } from '../../json/options.js'
import { finishQuery, type QueryParser } from './query.js'
import { idsWeight } from './term-level.js'

export const parseIds: QueryParser = (body) => {
  const options = new Options(body, '[ids] query')
  const ids = options.strings('values') ?? []
  return finishQuery(options, (_context, boost) => idsWeight(ids, boost))
}
