import { setImmediate } from 'node:timers/promises'
import { EngineError, illegalArgument, validationFailed } from '../errors.js'
import type { Catalogue } from '../indices/catalogue.js'
import { Options } from '../json/options.js'
import { parseJson, readWhole } from '../json/parse.js'
import { JsonReader } from '../json/reader.js'
import type { Json, JsonObject } from '../json/value.js'
import { ReplyRoom } from '../search/reply-room.js'
import { RESOLUTION_PARAMETERS, readResolution } from './index-parameters.js'
import { Parameters } from './parameters.js'
import type { RestRequest } from './route.js'
import { prepareSearch } from './run-search.js'
import { poolsStatistics, readSearchOptions } from './search-options.js'
import { asObject, checkOneNodeParameters } from './search-parameters.js'

const NEWLINE = 0x0a
const MAX_SEARCHES = 50_000
const PAUSE_EVERY_MS = 8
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
  const room = new ReplyRoom()
  let pausedAt = startedAt
  for (const run of readSearches(request, catalogue, room)) {
    try {
      responses.push({ ...(await run()), status: 200 })
    } catch (error) {
      if (!(error instanceof EngineError)) throw error
      responses.push(error.toReply())
    }
    // A short search never pauses by itself.
    if (performance.now() - pausedAt < PAUSE_EVERY_MS) continue
    await setImmediate()
    request.signal?.throwIfAborted()
    pausedAt = performance.now()
  }
  return { took: Math.round(performance.now() - startedAt), responses }
}

function readSearches(request: RestRequest, catalogue: Catalogue, room: ReplyRoom): (() => Promise<JsonObject>)[] {
  const { parameters } = request
  checkOneNodeParameters(parameters)
  const lines = splitLines(request.body)
  const options = readSearchOptions(request, catalogue)
  const searches = []
  // All the searches are in memory at once, so one reader counts the objects of them all.
  const reader = new JsonReader()
  for (let line = 0; line + 1 < lines.length; line += 2) {
    const header = readHeader(lines[line])
    checkOneNodeParameters(header)
    const call = {
      indices: header.list('index') ?? header.list('indices') ?? parameters.list('index') ?? [],
      resolution: readResolution(header, readResolution(parameters)),
      body: asObject(readWhole(reader.reset(lines[line + 1], 0, lines[line + 1].length, reader.containersLeft))),
      options: {
        ...options,
        room,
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
    if (lines.push(body.subarray(start, end)) > 2 * MAX_SEARCHES)
      throw illegalArgument(
        `An msearch may have at most ${MAX_SEARCHES} searches. Send it in several smaller requests.`,
      )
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
