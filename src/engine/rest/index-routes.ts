import { illegalArgument } from '../errors.js'
import { readAliases } from '../indices/aliases.js'
import type { Catalogue } from '../indices/catalogue.js'
import { readSettings } from '../indices/settings.js'
import { Options } from '../json/options.js'
import type { JsonObject } from '../json/value.js'
import {
  describeEach,
  INCLUDING_CLOSED,
  RESOLUTION_PARAMETERS,
  readResolution,
  requestedIndices,
  requireExactNames,
} from './index-parameters.js'
import type { RestRequest, Route } from './route.js'
import { describeSettings, SETTINGS_PARAMETERS } from './settings-routes.js'
import { checkWaits } from './write-parameters.js'

const FEATURES = ['aliases', 'mappings', 'settings']

export const indexRoutes: Route[] = [
  {
    paths: ['GET,HEAD /{index}'],
    parameters: [...RESOLUTION_PARAMETERS, ...SETTINGS_PARAMETERS, 'features'],
    handle: getIndices,
  },
  {
    paths: ['PUT /{index}'],
    parameters: ['timeout', 'master_timeout', 'wait_for_active_shards'],
    body: 'optional',
    handle: createIndex,
  },
  {
    paths: ['DELETE /', 'DELETE /{index}'],
    parameters: [...RESOLUTION_PARAMETERS, 'timeout', 'master_timeout'],
    handle: deleteIndices,
  },
]

function getIndices({ parameters }: RestRequest, catalogue: Catalogue): JsonObject {
  checkWaits(parameters)
  const features = parameters.list('features') ?? FEATURES
  const unknown = features.filter((feature) => !FEATURES.includes(feature))
  if (unknown.length > 0) throw illegalArgument(`Invalid features specified [${unknown}]: use ${FEATURES.join(', ')}`)
  const indices = requestedIndices(parameters, catalogue, { ...INCLUDING_CLOSED, closed: false })
  for (const index of indices) index.check('read metadata')
  return describeEach(indices, (index) => ({
    aliases: Object.fromEntries(features.includes('aliases') ? index.aliasTable : []),
    mappings: features.includes('mappings') ? index.mapping.toJson() : {},
    ...(features.includes('settings') ? describeSettings(index, parameters) : { settings: {} }),
  }))
}

async function createIndex(request: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  checkWaits(request.parameters)
  const body = new Options(request.json() ?? {}, 'A request to create an index', 'parse_exception')
  const settings = body.object('settings')
  const mappings = body.object('mappings')
  const aliases = readAliases(body.object('aliases'))
  body.finish()
  const index = await catalogue.create(request.parameters.part('index'), {
    settings: readSettings(settings ?? {}),
    mappings,
    aliases,
  })
  return { acknowledged: true, shards_acknowledged: true, index: index.name }
}

async function deleteIndices({ parameters }: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  checkWaits(parameters)
  const resolution = readResolution(parameters, { ...INCLUDING_CLOSED, allowAliases: false })
  await catalogue.delete(requireExactNames(parameters, catalogue), resolution)
  return { acknowledged: true }
}
