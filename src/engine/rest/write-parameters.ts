import { illegalArgument, unsupported } from '../errors.js'
import type { RefreshPolicy } from '../indices/index.js'
import { parseVersionType, type WriteCondition } from '../indices/versioning.js'
import type { Write } from '../indices/write.js'
import type { Parameters } from './parameters.js'

/** What every write takes. */
export const WRITE_PARAMETERS = ['refresh', 'routing', 'timeout', 'wait_for_active_shards']
/** What a write that carries a document takes too. */
export const DOCUMENT_PARAMETERS = ['require_alias', 'include_source_on_error']
export const CONDITION_PARAMETERS = ['version', 'version_type', 'if_seq_no', 'if_primary_term']

/** What every change of indices, aliases or templates takes. */
export const TIMEOUT_PARAMETERS = ['timeout', 'master_timeout']

/** Checks the parameters that are about waiting for other nodes, of which there are none. */
export function checkWaits(parameters: Parameters): void {
  parameters.time('timeout')
  parameters.time('master_timeout')
  const shards = parameters.string('wait_for_active_shards')
  if (shards !== undefined && !/^(all|\d+)$/.test(shards)) {
    throw illegalArgument(`[wait_for_active_shards] takes all or a number, not [${shards}]`)
  }
}

export function readRefresh(parameters: Parameters): RefreshPolicy {
  if (parameters.string('refresh') === '') return 'true'
  return parameters.choice('refresh', ['true', 'false', 'wait_for']) ?? 'false'
}

export function readCondition(parameters: Parameters): WriteCondition {
  return {
    version: parameters.long('version'),
    versionType: parseVersionType(parameters.string('version_type')),
    ifSeqNo: parameters.long('if_seq_no'),
    ifPrimaryTerm: parameters.long('if_primary_term'),
  }
}

export function readRequirement(parameters: Parameters): Write['requires'] {
  if (parameters.boolean('require_alias')) return 'alias'
  return parameters.boolean('require_data_stream') ? 'data_stream' : undefined
}

export function refusePipeline(pipeline: string | undefined): void {
  if (pipeline !== undefined && pipeline !== '_none') throw unsupported(`The ingest pipeline [${pipeline}]`)
}
