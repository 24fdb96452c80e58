import { EngineError, illegalArgument } from '../../errors.js'
import type { Catalogue } from '../../indices/catalogue.js'
import { healthOf, type Index } from '../../indices/index.js'
import { MAX_TIMER_MS } from '../../indices/refresher.js'
import { jsonDouble } from '../../json/java-number.js'
import type { JsonObject } from '../../json/value.js'
import { describeEach, EVERY_STATE, RESOLUTION_PARAMETERS, readResolution } from '../index-parameters.js'
import type { Parameters } from '../parameters.js'
import { Reply, type RestRequest, type Route } from '../route.js'
import { checkWaits } from '../write-parameters.js'
import { CLUSTER_NAME } from './identity.js'

const DEFAULT_HEALTH_TIMEOUT_MS = 30_000

export const healthRoute: Route = {
  paths: ['GET /_cluster/health', 'GET /_cluster/health/{index}'],
  parameters: [
    ...RESOLUTION_PARAMETERS,
    ...['level', 'local', 'timeout', 'master_timeout', 'wait_for_status', 'wait_for_nodes', 'wait_for_events'],
    ...['wait_for_active_shards', 'wait_for_no_relocating_shards', 'wait_for_no_initializing_shards'],
  ],
  handle: health,
}

/** One node is never yellow. It is red while an index is damaged, or one that was asked for by name does not exist. */
async function health({ parameters, signal }: RestRequest, catalogue: Catalogue): Promise<Reply> {
  checkWaits(parameters)
  const level = parameters.choice('level', ['cluster', 'indices', 'shards']) ?? 'cluster'
  const status = parameters.string('wait_for_status')
  if (status !== undefined && !/^(green|yellow|red)$/i.test(status)) {
    throw illegalArgument(`[wait_for_status] takes green, yellow or red, not [${status}]`)
  }
  const names = parameters.list('index') ?? []
  const resolution = { ...readResolution(parameters, EVERY_STATE), ignoreUnavailable: true }
  const hasNodes = admitsOneNode(parameters.string('wait_for_nodes'))
  const shardsWanted = Number(parameters.string('wait_for_active_shards')) || 0
  const allExist = () => names.every((name) => /^-|^_all$|\*/.test(name) || catalogue.has(name))
  const isWell = () =>
    status === undefined || /red/i.test(status) || healthOf(catalogue.resolve(names, resolution)) === 'green'
  const isReady = () =>
    hasNodes && allExist() && isWell() && catalogue.resolve(names, resolution).length >= shardsWanted

  if (!isReady()) await waitUntil(isReady, catalogue, parameters.time('timeout') ?? DEFAULT_HEALTH_TIMEOUT_MS, signal)
  const indices = catalogue.resolve(names, resolution)
  return new Reply(isReady() ? 200 : 408, {
    cluster_name: CLUSTER_NAME,
    status: allExist() ? healthOf(indices) : 'red',
    timed_out: !isReady(),
    ...clusterFigures(indices, parameters),
    indices: level === 'cluster' ? undefined : describeEach(indices, (index) => indexHealth(index, level === 'shards')),
  })
}

async function waitUntil(
  isReady: () => boolean,
  catalogue: Catalogue,
  timeoutMs: number,
  signal?: AbortSignal,
): Promise<void> {
  const waiting = new AbortController()
  const stop = () => waiting.abort()
  const timer = setTimeout(stop, timeoutMs < 0 ? MAX_TIMER_MS : Math.min(timeoutMs, MAX_TIMER_MS))
  signal?.addEventListener('abort', stop)
  try {
    while (!isReady() && !catalogue.closing) await catalogue.nextChange(waiting.signal)
  } catch (error) {
    if (!waiting.signal.aborted) throw error
  } finally {
    clearTimeout(timer)
    signal?.removeEventListener('abort', stop)
  }
}

/** Reads `wait_for_nodes`: a count, after `>=`, `<` and their kin or inside `ge()`, `lt()` and theirs. */
function admitsOneNode(condition: string | undefined): boolean {
  if (!condition) return true
  const match = /^(>=|<=|>|<|(?:ge|le|gt|lt)\()?(\d+)\)?$/.exec(condition)
  if (!match)
    throw new EngineError('number_format_exception', `[wait_for_nodes] takes a count such as >=1, not [${condition}]`)
  const [, relation, digits] = match
  const count = Number(digits)
  if (relation === '>=' || relation === 'ge(') return count <= 1
  if (relation === '<=' || relation === 'le(') return count >= 1
  if (relation === '>' || relation === 'gt(') return count < 1
  if (relation === '<' || relation === 'lt(') return count > 1
  return count === 1
}

/** A damaged index counts as a shard that is not assigned. */
function shardCounts(indices: readonly Index[]) {
  const unassigned = indices.filter(({ health }) => health === 'red').length
  return {
    active_shards: indices.length - unassigned,
    relocating_shards: 0,
    initializing_shards: 0,
    unassigned_shards: unassigned,
    unassigned_primary_shards: unassigned,
  }
}

function clusterFigures(indices: readonly Index[], parameters: Parameters): JsonObject {
  const human = parameters.boolean('human')
  const counts = shardCounts(indices)
  const percent = indices.length === 0 ? 100 : (100 * counts.active_shards) / indices.length
  return {
    number_of_nodes: 1,
    number_of_data_nodes: 1,
    active_primary_shards: counts.active_shards,
    ...counts,
    delayed_unassigned_shards: 0,
    number_of_pending_tasks: 0,
    number_of_in_flight_fetch: 0,
    task_max_waiting_in_queue: human ? '0s' : undefined,
    task_max_waiting_in_queue_millis: 0,
    active_shards_percent: human ? `${percent.toFixed(1)}%` : undefined,
    active_shards_percent_as_number: jsonDouble(percent),
  }
}

function indexHealth(index: Index, withShards: boolean): JsonObject {
  const counts = shardCounts([index])
  const status = index.health
  return {
    status,
    number_of_shards: 1,
    number_of_replicas: Number(index.setting('index.number_of_replicas')),
    active_primary_shards: counts.active_shards,
    ...counts,
    shards: withShards ? { 0: { status, primary_active: status === 'green', ...counts } } : undefined,
  }
}
