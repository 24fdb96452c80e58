import { illegalArgument } from '../errors.js'
import { applyAliasActions, parseAliasAction } from '../indices/alias-actions.js'
import type { Catalogue } from '../indices/catalogue.js'
import { Options } from '../json/options.js'
import { isObject, type JsonObject } from '../json/value.js'
import { matchesGlob } from '../mapping/glob.js'
import { describeEach, EVERY_STATE, RESOLUTION_PARAMETERS, requestedIndices } from './index-parameters.js'
import { Reply, type RestRequest, type Route } from './route.js'
import { TIMEOUT_PARAMETERS } from './write-parameters.js'

export const aliasRoutes: readonly Route[] = [
  { paths: ['POST /_aliases'], parameters: TIMEOUT_PARAMETERS, body: 'required', handle: updateAliases },
  {
    paths: [
      'PUT,POST /{index}/_alias/{name}',
      'PUT,POST /{index}/_aliases/{name}',
      'PUT /{index}/_alias',
      'PUT /{index}/_aliases',
      'PUT,POST /_alias/{name}',
    ],
    parameters: TIMEOUT_PARAMETERS,
    body: 'optional',
    handle: putAlias,
  },
  {
    paths: ['DELETE /{index}/_alias/{name}', 'DELETE /{index}/_aliases/{name}'],
    parameters: TIMEOUT_PARAMETERS,
    handle: ({ parameters }, catalogue) =>
      applyAliasActions(catalogue, [
        parseAliasAction({ remove: { indices: parameters.list('index'), aliases: parameters.list('name') } }),
      ]),
  },
  {
    paths: [
      'GET /_alias',
      'GET /_aliases',
      'GET,HEAD /_alias/{name}',
      'GET,HEAD /{index}/_alias',
      'GET,HEAD /{index}/_alias/{name}',
    ],
    parameters: [...RESOLUTION_PARAMETERS, 'local', 'master_timeout'],
    handle: getAliases,
  },
]

function updateAliases(request: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  const body = new Options(request.json(), 'The aliases request', 'x_content_parse_exception')
  const actions = (body.list('actions') ?? []).map((action) => body.within('actions', () => parseAliasAction(action)))
  body.finish()
  if (actions.length === 0) throw illegalArgument('No action specified')
  return applyAliasActions(catalogue, actions)
}

/** The body may name the index and the alias, in place of the path. */
function putAlias(request: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  const { parameters } = request
  const body = request.json() ?? {}
  if (!isObject(body)) throw illegalArgument('The body of an alias must be an object')
  const index = typeof body.index === 'string' ? body.index.split(',') : parameters.list('index')
  return applyAliasActions(catalogue, [parseAliasAction({ add: { alias: parameters.string('name'), ...body, index } })])
}

/** Whether a list of patterns and `-exclusions` takes a name. The last entry that fits decides. */
export function isListed(patterns: readonly string[], name: string): boolean {
  const fits = (pattern: string): boolean => pattern === '_all' || matchesGlob(pattern.replace(/^-/, ''), name)
  return patterns.findLast(fits)?.startsWith('-') === false
}

function getAliases({ parameters }: RestRequest, catalogue: Catalogue): Reply {
  const patterns = parameters.list('name')
  const found = new Set<string>()
  const reply = describeEach(requestedIndices(parameters, catalogue, EVERY_STATE), (index) => {
    const aliases = [...index.aliasTable].filter(([name]) => !patterns || isListed(patterns, name))
    for (const [name] of aliases) found.add(name)
    return patterns && aliases.length === 0 ? undefined : { aliases: Object.fromEntries(aliases) }
  })
  // A first entry that starts with a minus has nothing to take from, so it is a name like any other.
  const isName = (pattern: string, place: number): boolean =>
    pattern !== '_all' &&
    !pattern.includes('*') &&
    (pattern.startsWith('-')
      ? !patterns?.slice(0, place).some((earlier) => /\*|^_all$/.test(earlier))
      : isListed(patterns ?? [], pattern))
  const missing = (patterns ?? [])
    .filter(isName)
    .filter((name) => !found.has(name))
    .sort()
  if (missing.length === 0) return new Reply(200, reply)
  return new Reply(404, {
    error: `${missing.length === 1 ? 'alias' : 'aliases'} [${missing}] missing`,
    status: 404,
    ...reply,
  })
}
