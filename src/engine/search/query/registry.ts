import { illegalArgument, parsingError, unsupported } from '../../errors.js'
import { describeJson } from '../../json/options.js'
import { isObject, type Json } from '../../json/value.js'
import { sizeOf } from '../reply-room.js'
import { parseBool } from './bool.js'
import { parseBoosting } from './boosting.js'
import { parseConstantScore } from './constant-score.js'
import { parseDisMax } from './dis-max.js'
import { parseExists } from './exists.js'
import { parseFunctionScore } from './function-score.js'
import { parseFuzzy } from './fuzzy.js'
import { parseGeoBoundingBox, parseGeoDistance } from './geo.js'
import { parseIds } from './ids.js'
import { parseKnn } from './knn.js'
import { parseMatch, parseMatchBoolPrefix, parseMatchPhrase, parseMatchPhrasePrefix } from './match.js'
import { parseMatchAll, parseMatchNone } from './match-all.js'
import { parseMoreLikeThis } from './more-like-this.js'
import { parseMultiMatch } from './multi-match.js'
import { parseNested } from './nested.js'
import { droppedIfPlainlyEmpty } from './plainly-empty.js'
import { parsePrefix } from './prefix.js'
import type { Query, QueryParser } from './query.js'
import { parseQueryString } from './query-string/query-string.js'
import { parseSimpleQueryString } from './query-string/simple-query-string.js'
import { parseRange } from './range.js'
import { parseRegexp } from './regexp.js'
import { parseScriptQuery } from './script.js'
import { parseScriptScore } from './script-score.js'
import { parseTerm } from './term.js'
import { parseTerms } from './terms.js'
import { parseWildcard } from './wildcard.js'

export const QUERY_PARSERS: ReadonlyMap<string, QueryParser> = new Map([
  ['bool', parseBool],
  ['boosting', parseBoosting],
  ['constant_score', parseConstantScore],
  ['dis_max', parseDisMax],
  ['exists', parseExists],
  ['function_score', parseFunctionScore],
  ['fuzzy', parseFuzzy],
  ['geo_bounding_box', parseGeoBoundingBox],
  ['geo_distance', parseGeoDistance],
  ['ids', parseIds],
  ['knn', parseKnn],
  ['match', parseMatch],
  ['match_all', parseMatchAll],
  ['match_bool_prefix', parseMatchBoolPrefix],
  ['match_none', parseMatchNone],
  ['match_phrase', parseMatchPhrase],
  ['match_phrase_prefix', parseMatchPhrasePrefix],
  ['more_like_this', parseMoreLikeThis],
  ['multi_match', parseMultiMatch],
  ['nested', parseNested],
  ['prefix', parsePrefix],
  ['query_string', parseQueryString],
  ['range', parseRange],
  ['regexp', parseRegexp],
  ['script', parseScriptQuery],
  ['script_score', parseScriptScore],
  ['simple_query_string', parseSimpleQueryString],
  ['term', parseTerm],
  ['terms', parseTerms],
  ['wildcard', parseWildcard],
])

/** Queries that Elasticsearch has. Their error says so, since "unknown" would send users looking for a typo. */
const REFUSED_QUERIES =
  /^(combined_fields|distance_feature|geo_\w+|has_child|has_parent|intervals|parent_id|percolate|pinned|rank_feature|rule|semantic|shape|span_\w+|sparse_vector|terms_set|text_expansion|weighted_tokens|wrapper)$/

/** Elasticsearch's default for `indices.query.bool.max_nested_depth`. */
const MAX_DEPTH = 30

/** Their words can be counted as clauses only once all of the text has been made into tokens. */
const TEXT_QUERIES = new Set([...QUERY_PARSERS.keys()].filter((type) => /match|query_string|more_like_this/.test(type)))
const MAX_TEXT_BYTES = 2 ** 21

/** Parses an object such as `{ "match": { ... } }`. */
export function parseQuery(json: Json): Query {
  return parseAtDepth(json, 1)
}

function parseAtDepth(json: Json, depth: number): Query {
  if (!isObject(json)) throw parsingError(`[_na] query malformed, must be an object, not ${describeJson(json)}`)
  if (depth > MAX_DEPTH)
    throw illegalArgument(`The nested depth of the query exceeds the maximum nested depth for queries, ${MAX_DEPTH}`)
  const [type, second] = Object.keys(json)
  if (type === undefined) throw illegalArgument('query malformed, empty clause found')
  const parser = QUERY_PARSERS.get(type)
  if (!parser)
    throw REFUSED_QUERIES.test(type) ? unsupported(`The [${type}] query`) : parsingError(`unknown query [${type}]`)
  if (TEXT_QUERIES.has(type) && sizeOf(json) > MAX_TEXT_BYTES)
    throw illegalArgument(`The text of a [${type}] query may be at most ${MAX_TEXT_BYTES} bytes`)
  const query = parser(json[type] ?? null, (inner) => parseAtDepth(inner, depth + 1))
  if (second !== undefined) throw parsingError(`[${type}] malformed query, expected [END_OBJECT] but found [${second}]`)
  return droppedIfPlainlyEmpty(query, json)
}
