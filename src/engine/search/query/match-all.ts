import { Options } from '../../json/options.js'
import { allDocs } from '../weight/compound.js'
import { NO_MATCHES } from '../weight/weight.js'
import { finishQuery, type Query, type QueryParser } from './query.js'

export const MATCH_ALL: Query = { weight: (_context, boost) => allDocs(boost) }

export const parseMatchAll: QueryParser = (body) =>
  finishQuery(new Options(body, '[match_all] query'), MATCH_ALL.weight)

export const parseMatchNone: QueryParser = (body) =>
  finishQuery(new Options(body, '[match_none] query'), () => NO_MATCHES)
