import { EngineError, validationFailed } from '../errors.js'
import type { Catalogue } from '../indices/catalogue.js'
import { type Index, redefineAll } from '../indices/index.js'
import { DEFAULT_SETTINGS } from '../indices/setting-definitions.js'
import { nestSettings, readSettings, type SettingValue } from '../indices/settings.js'
import { isObject, type JsonObject } from '../json/value.js'
import { matchesGlob } from '../mapping/glob.js'
import {
  AT_LEAST_ONE,
  describeEach,
  INCLUDING_CLOSED,
  RESOLUTION_PARAMETERS,
  requestedIndices,
} from './index-parameters.js'
import type { Parameters } from './parameters.js'
import type { RestRequest, Route } from './route.js'
import { checkWaits } from './write-parameters.js'

/** The parameters of the routes that show settings. */
export const SETTINGS_PARAMETERS = ['flat_settings', 'include_defaults', 'local', 'master_timeout']

export const settingsRoutes: Route[] = [
  {
    paths: ['GET /_settings', 'GET /_settings/{name}', 'GET /{index}/_settings', 'GET /{index}/_settings/{name}'],
    parameters: [...RESOLUTION_PARAMETERS, ...SETTINGS_PARAMETERS],
    handle: getSettings,
  },
  {
    paths: ['PUT /_settings', 'PUT /{index}/_settings'],
    parameters: [...RESOLUTION_PARAMETERS, 'flat_settings', 'preserve_existing', 'timeout', 'master_timeout'],
    unsupported: ['reopen'],
    body: 'required',
    handle: putSettings,
  },
]

/** An index's `settings`, and its `defaults` if they were asked for. `undefined` when no name matches. */
export function describeSettings(index: Index, parameters: Parameters): JsonObject | undefined {
  const patterns = (parameters.list('name') ?? ['*']).map((pattern) => (pattern === '_all' ? '*' : pattern))
  const isWanted = ([name]: readonly [string, SettingValue]) => patterns.some((pattern) => matchesGlob(pattern, name))
  const layOut = parameters.boolean('flat_settings') ? Object.fromEntries : nestSettings

  const { values } = index.definition.settings
  const settings = [...values].filter(isWanted)
  const created = settings.find(([name]) => name === 'index.creation_date')
  if (created && parameters.boolean('human')) {
    settings.push(['index.creation_date_string', new Date(Number(created[1])).toISOString()])
  }
  if (!parameters.boolean('include_defaults')) return settings.length > 0 ? { settings: layOut(settings) } : undefined
  const defaults = [...DEFAULT_SETTINGS].filter((setting) => !values.has(setting[0]) && isWanted(setting))
  return { settings: layOut(settings), defaults: layOut(defaults) }
}

function getSettings({ parameters }: RestRequest, catalogue: Catalogue): JsonObject {
  checkWaits(parameters)
  return describeEach(requestedIndices(parameters, catalogue, INCLUDING_CLOSED), (index) =>
    describeSettings(index.check('read metadata'), parameters),
  )
}

async function putSettings(request: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  const { parameters } = request
  checkWaits(parameters)
  const body = request.json()
  const given = isObject(body) ? body : {}
  if (isObject(given.settings) && Object.keys(given).length > 1) {
    throw new EngineError('parse_exception', 'mix of settings map and top-level properties')
  }
  const changes = readSettings(isObject(given.settings) ? given.settings : given)
  if (changes.size === 0) throw validationFailed('no settings to update')
  const preserveExisting = parameters.boolean('preserve_existing') ?? false
  const indices = requestedIndices(parameters, catalogue, AT_LEAST_ONE)
  // A block must not stand in the way of its own removal.
  if (![...changes.keys()].every((name) => name.startsWith('index.blocks.')))
    for (const index of indices) index.check('write metadata')
  await redefineAll(indices, (definition) =>
    definition.withSettings(definition.settings.updated(changes, preserveExisting, definition.closed)),
  )
  return { acknowledged: true }
}
