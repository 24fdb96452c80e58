import { unsupported, validationFailed } from '../errors.js'
import type { Catalogue } from '../indices/catalogue.js'
import type { Index } from '../indices/index.js'
import type { JsonObject } from '../json/value.js'
import { RESOLUTION_PARAMETERS, requestedIndices } from './index-parameters.js'
import type { Parameters } from './parameters.js'
import type { RestRequest, Route } from './route.js'

export const maintenanceRoutes: Route[] = [
  {
    paths: ['GET,POST /_refresh', 'GET,POST /{index}/_refresh'],
    parameters: RESOLUTION_PARAMETERS,
    handle: ({ parameters }, catalogue) => onEachIndex(parameters, catalogue, (index) => index.refresher.refresh()),
  },
  {
    paths: ['GET,POST /_flush', 'GET,POST /{index}/_flush'],
    parameters: [...RESOLUTION_PARAMETERS, 'force', 'wait_if_ongoing'],
    handle: flush,
  },
  {
    paths: ['POST /_forcemerge', 'POST /{index}/_forcemerge'],
    parameters: [...RESOLUTION_PARAMETERS, 'max_num_segments', 'only_expunge_deletes', 'flush', 'wait_for_completion'],
    handle: forceMerge,
  },
]

function flush({ parameters }: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  const waits = parameters.boolean('wait_if_ongoing') ?? true
  if (parameters.boolean('force') && !waits) throw validationFailed('wait_if_ongoing must be true for a force flush')
  return onEachIndex(parameters, catalogue, (index) => index.shard.flush())
}

function forceMerge({ parameters }: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  const wanted = parameters.integer('max_num_segments') ?? -1
  const onlyExpungeDeletes = parameters.boolean('only_expunge_deletes')
  parameters.boolean('flush')
  if (parameters.boolean('wait_for_completion') === false)
    throw unsupported('A merge as a task [wait_for_completion=false]')
  if (onlyExpungeDeletes && wanted !== -1) {
    throw validationFailed('cannot set only_expunge_deletes and max_num_segments at the same time')
  }
  const maxSegments = wanted > 0 ? wanted : undefined
  return onEachIndex(parameters, catalogue, (index) => index.shard.forceMerge({ maxSegments, onlyExpungeDeletes }))
}

async function onEachIndex(
  parameters: Parameters,
  catalogue: Catalogue,
  work: (index: Index) => Promise<void>,
): Promise<JsonObject> {
  const indices = requestedIndices(parameters, catalogue)
  for (const index of indices) await work(index)
  return { _shards: { total: indices.length, successful: indices.length, failed: 0 } }
}
