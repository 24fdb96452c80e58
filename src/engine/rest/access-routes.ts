import { illegalArgument } from '../errors.js'
import { BLOCKS } from '../indices/blocks.js'
import type { Catalogue } from '../indices/catalogue.js'
import { type Index, redefineAll } from '../indices/index.js'
import { DEFAULT_RESOLUTION, type Resolution } from '../indices/resolution.js'
import type { JsonObject } from '../json/value.js'
import { describeEach, RESOLUTION_PARAMETERS, readResolution, requireExactNames } from './index-parameters.js'
import type { Parameters } from './parameters.js'
import type { RestRequest, Route } from './route.js'
import { checkWaits } from './write-parameters.js'

const PARAMETERS = [...RESOLUTION_PARAMETERS, 'timeout', 'master_timeout', 'wait_for_active_shards']
const OPEN_ONES: Resolution = { ...DEFAULT_RESOLUTION, allowClosed: true }
const CLOSED_ONES: Resolution = { ...OPEN_ONES, open: false, closed: true }

/** Closing, opening and blocking indices. */
export const accessRoutes: readonly Route[] = [
  { paths: ['POST /{index}/_close'], parameters: PARAMETERS, handle: closeIndices },
  { paths: ['POST /{index}/_open'], parameters: PARAMETERS, handle: openIndices },
  { paths: ['PUT,DELETE /{index}/_block/{block}'], parameters: PARAMETERS, handle: changeBlock },
]

async function closeIndices({ parameters }: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  const indices = chosenIndices(parameters, catalogue, OPEN_ONES).filter(
    (index) => !index.check('write metadata').closed,
  )
  await redefineAll(indices, (definition) => definition.withClosed(true))
  // The analyzers may change while it is closed, and what was written before must not meet the new ones.
  for (const index of indices) await index.shard.flush()
  return {
    acknowledged: true,
    shards_acknowledged: indices.length > 0,
    indices: describeEach(indices, () => ({ closed: true })),
  }
}

async function openIndices({ parameters }: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  const indices = chosenIndices(parameters, catalogue, CLOSED_ONES).filter(
    (index) => index.check('write metadata').closed,
  )
  for (const index of indices) await index.refresher.refresh()
  await redefineAll(indices, (definition) => definition.withClosed(false))
  return { acknowledged: true, shards_acknowledged: true }
}

/** Writes are applied in one step each, so once a write block is set no earlier write is still on its way. */
async function changeBlock({ method, parameters }: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  const name = parameters.part('block')
  if (!BLOCKS.some((block) => block.name === name)) throw illegalArgument(`No block found with name ${name}`)
  const indices = chosenIndices(parameters, catalogue, OPEN_ONES)
  const adds = method === 'PUT'
  const changes = new Map([[`index.blocks.${name}`, adds ? 'true' : null]])
  await redefineAll(indices, (definition) =>
    definition.withSettings(definition.settings.updated(changes, false, definition.closed)),
  )
  const outcomes = indices.map((index) => ({ name: index.name, [adds ? 'blocked' : 'unblocked']: true }))
  return { acknowledged: true, shards_acknowledged: adds ? true : undefined, indices: outcomes }
}

function chosenIndices(parameters: Parameters, catalogue: Catalogue, defaults: Resolution): Index[] {
  checkWaits(parameters)
  return catalogue.resolve(requireExactNames(parameters, catalogue), readResolution(parameters, defaults))
}
