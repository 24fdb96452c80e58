import { EngineError, illegalArgument, validationFailed } from '../errors.js'
import type { Catalogue } from '../indices/catalogue.js'
import { Options } from '../json/options.js'
import { parseJson } from '../json/parse.js'
import type { Json, JsonObject } from '../json/value.js'
import { RESOLUTION_PARAMETERS, readResolution } from './index-parameters.js'
import { Parameters } from './parameters.js'
import type { RestRequest } from './route.js'
import { prepareSearch } from './run-search.js'
import { poolsStatistics, readSearchOptions } from './search-options.js'
import { asObject, checkOneNodeParameters } from './search-parameters.js'

const NEWLINE = 0x0a
const HEADER_KEYS = [
  'index',
  'indices',
  'allow_partial_search_results',
  'preference',
  'request_cache',
  'routing',
  'search_type',
  'ccs_minimize_roundtrips',
  ...RESOLUTION_PARAMETERS,
]

/** A malformed search fails the whole request, before any is run. One that fails when run is reported in its place. */
export async function multiSearch(request: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  const startedAt = performance.now()
  const responses: JsonObject[] = []
  for (const run of readSearches(request, catalogue)) {
    try {
      responses.push({ ...(await run()), status: 200 })
    } catch (error) {
      if (!(error instanceof EngineError)) throw error
      responses.push(error.toReply())
    }
  }
  return { took: Math.round(performance.now() - startedAt), responses }
}

function readSearches(request: RestRequest, catalogue: Catalogue): (() => Promise<JsonObject>)[] {
  const { parameters } = request
  checkOneNodeParameters(parameters)
  const lines = splitLines(request.body)
  const options = readSearchOptions(request, catalogue)
  const searches = []
  for (let line = 0; line + 1 < lines.length; line += 2) {
    const header = readHeader(lines[line])
    checkOneNodeParameters(header)
    const call = {
      indices: header.list('index') ?? header.list('indices') ?? parameters.list('index') ?? [],
      resolution: readResolution(header, readResolution(parameters)),
      body: asObject(parseJson(lines[line + 1])),
      options: {
        ...options,
        allowPartialResults: header.boolean('allow_partial_search_results'),
        poolsStatistics: poolsStatistics(header) ?? options.poolsStatistics,
      },
    }
    searches.push(prepareSearch(call, catalogue))
  }
  if (searches.length === 0) throw validationFailed('no requests added')
  return searches
}

function splitLines(body: Buffer): Buffer[] {
  if (body.at(-1) !== NEWLINE) throw illegalArgument('The msearch request must be terminated by a newline [\\n]')
  const lines: Buffer[] = []
  for (let start = 0, end = 0; start < body.length; start = end + 1) {
    end = body.indexOf(NEWLINE, start)
    lines.push(body.subarray(start, end))
  }
  return lines
}

/** A header says what the query string of a single search would. An empty line is an empty header. */
function readHeader(line: Buffer): Parameters {
  const json: Json = line.toString().trim() === '' ? {} : parseJson(line)
  const header = new Options(json, 'The header of a search', 'illegal_argument_exception')
  const values = new Map(HEADER_KEYS.filter((key) => header.has(key)).map((key) => [key, String(header.strings(key))]))
  header.finish()
  return new Parameters(values)
}
