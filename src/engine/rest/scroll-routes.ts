import { validationFailed } from '../errors.js'
import type { Catalogue } from '../indices/catalogue.js'
import { Options } from '../json/options.js'
import { parseTimeValue } from '../json/time-value.js'
import type { JsonObject } from '../json/value.js'
import type { SearchRequest } from '../search/request.js'
import { Scroll } from '../search/scroll.js'
import type { SearchOptions } from '../search/search.js'
import type { SearchTarget } from '../search/target.js'
import { Reply, type RestRequest, type Route } from './route.js'
import { readSearchOptions } from './search-options.js'

export const scrollRoutes: readonly Route[] = [
  {
    paths: ['GET,POST /_search/scroll', 'GET,POST /_search/scroll/{scroll_id}'],
    parameters: ['scroll', 'scroll_id', 'rest_total_hits_as_int', 'typed_keys'],
    body: 'optional',
    sourceParameter: true,
    handle: continueScroll,
  },
  {
    paths: ['DELETE /_search/scroll', 'DELETE /_search/scroll/{scroll_id}'],
    parameters: ['scroll_id'],
    body: 'optional',
    handle: clearScrolls,
  },
]

export async function startScroll(
  catalogue: Catalogue,
  targets: readonly SearchTarget[],
  request: SearchRequest,
  keepAliveMs: number,
  options: SearchOptions,
): Promise<JsonObject> {
  const id = await catalogue.scrolls.hold(targets, keepAliveMs, new Scroll(request))
  try {
    return await nextPage(catalogue, id, undefined, options)
  } catch (error) {
    catalogue.scrolls.release(id)
    throw error
  }
}

/** The body wins over the query string. */
function continueScroll(request: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  const { parameters } = request
  const body = new Options(request.json() ?? {}, 'The scroll request', 'illegal_argument_exception')
  const id = body.string('scroll_id') ?? parameters.string('scroll_id')
  const keepAlive = body.string('scroll') ?? parameters.string('scroll')
  body.finish()
  if (id === undefined) throw validationFailed('scrollId is missing')
  return nextPage(
    catalogue,
    id,
    keepAlive === undefined ? undefined : parseTimeValue(keepAlive, 'scroll'),
    readSearchOptions(request, catalogue),
  )
}

async function nextPage(
  catalogue: Catalogue,
  id: string,
  keepAliveMs: number | undefined,
  options: SearchOptions,
): Promise<JsonObject> {
  const { targets, state: scroll } = catalogue.scrolls.use(id, keepAliveMs)
  return { _scroll_id: id, ...(await scroll.nextPage(targets, options)) }
}

function clearScrolls(request: RestRequest, { scrolls }: Catalogue): Reply {
  const body = new Options(request.json() ?? {}, 'The request to clear scrolls', 'illegal_argument_exception')
  const ids = body.strings('scroll_id') ?? request.parameters.list('scroll_id') ?? []
  body.finish()
  if (ids.length === 0) throw validationFailed('no scroll ids specified')
  const freed = ids[0] === '_all' ? scrolls.releaseAll() : ids.reduce((sum, id) => sum + scrolls.release(id), 0)
  return new Reply(freed > 0 ? 200 : 404, { succeeded: true, num_freed: freed })
}
