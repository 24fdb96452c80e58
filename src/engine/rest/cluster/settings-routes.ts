import { validationFailed } from '../../errors.js'
import type { Catalogue } from '../../indices/catalogue.js'
import { DEFAULT_CLUSTER_SETTINGS, updateClusterSettings } from '../../indices/cluster-settings.js'
import { flattenSettings, nestSettings, type SettingChanges, type SettingValue } from '../../indices/settings.js'
import { Options } from '../../json/options.js'
import type { JsonObject } from '../../json/value.js'
import type { Parameters } from '../parameters.js'
import type { RestRequest, Route } from '../route.js'

const SETTINGS_PARAMETERS = ['flat_settings', 'timeout', 'master_timeout']

export const clusterSettingsRoutes: readonly Route[] = [
  { paths: ['GET /_cluster/settings'], parameters: [...SETTINGS_PARAMETERS, 'include_defaults'], handle: getSettings },
  { paths: ['PUT /_cluster/settings'], parameters: SETTINGS_PARAMETERS, body: 'required', handle: putSettings },
]

function layOut(settings: Iterable<readonly [string, SettingValue]>, parameters: Parameters): JsonObject {
  return parameters.boolean('flat_settings') ? Object.fromEntries(settings) : nestSettings(settings)
}

function getSettings({ parameters }: RestRequest, { state, transientSettings }: Catalogue): JsonObject {
  const unset = [...DEFAULT_CLUSTER_SETTINGS].filter(
    ([name]) => !state.settings.has(name) && !transientSettings.has(name),
  )
  return {
    persistent: layOut(state.settings, parameters),
    transient: layOut(transientSettings, parameters),
    defaults: parameters.boolean('include_defaults') ? layOut(unset, parameters) : undefined,
  }
}

async function putSettings(request: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  const body = new Options(request.json(), 'The cluster settings request', 'x_content_parse_exception')
  const [persistent, transient] = ['persistent', 'transient'].map((scope) => flattenSettings(body.object(scope) ?? {}))
  body.finish()
  if (persistent.size + transient.size === 0) throw validationFailed('no settings to update')
  // Both are checked before either is applied.
  updateClusterSettings(catalogue.transientSettings, transient)
  await catalogue.changeState(({ settings }) => ({ settings: updateClusterSettings(settings, persistent) }))
  catalogue.transientSettings = updateClusterSettings(catalogue.transientSettings, transient)
  const applied = (changes: SettingChanges): JsonObject =>
    layOut(updateClusterSettings(new Map(), changes), request.parameters)
  return { acknowledged: true, persistent: applied(persistent), transient: applied(transient) }
}
