import { validationFailed } from '../errors.js'
import type { Update } from './update.js'
import { conditionProblem, isExternal, type WriteCondition } from './versioning.js'

export type WriteAction = 'index' | 'create' | 'update' | 'delete'

const MAX_ID_BYTES = 512
const NO_BYTES: Buffer = Buffer.alloc(0)
const UNCONDITIONAL: WriteCondition = {}

/** One change to one document, from a request of its own or from a bulk. */
export class Write {
  /** Generated, when it is applied, for a new document that has none. */
  id: string | undefined = undefined
  routing: string | undefined = undefined
  condition = UNCONDITIONAL
  /** What the name must stand for, from `require_alias` and `require_data_stream`. */
  requires: 'alias' | 'data_stream' | undefined = undefined
  /** For a deletion in a reindex that may only create: an existing document is a conflict, and stays. */
  sparesExisting = false
  /** For `index` and `create`: the source is the bytes from `start` to `end`. */
  bytes = NO_BYTES
  start = 0
  end = 0
  update: Update | undefined = undefined

  constructor(
    public action: WriteAction,
    public indexName: string,
  ) {}

  /** The condition, for a reader that fills it in piece by piece. */
  ownCondition(): { -readonly [Part in keyof WriteCondition]: WriteCondition[Part] } {
    if (this.condition === UNCONDITIONAL) {
      this.condition = { version: undefined, versionType: undefined, ifSeqNo: undefined, ifPrimaryTerm: undefined }
    }
    return this.condition
  }

  /** A plain delete is the one write that does not make its index. */
  get createsIndex(): boolean {
    return this.requires === undefined && (this.action !== 'delete' || isExternal(this.condition))
  }
}

/** Throws if the write contradicts itself. In a bulk, that fails the whole request. */
export function validateWrite(write: Write): void {
  const problem = idProblem(write) ?? (write.condition === UNCONDITIONAL ? undefined : conditionalProblem(write))
  if (problem) throw validationFailed(problem)
}

function idProblem({ action, id }: Write): string | undefined {
  if (!id) return action === 'update' || action === 'delete' ? 'id is missing' : undefined
  if (action === 'delete' || id.length * 3 <= MAX_ID_BYTES) return undefined
  const size = Buffer.byteLength(id)
  if (size <= MAX_ID_BYTES) return undefined
  return `id [${id.slice(0, MAX_ID_BYTES)}] is too long, must be no longer than ${MAX_ID_BYTES} bytes but was: ${size}`
}

function conditionalProblem({ action, id, condition, update }: Write): string | undefined {
  const problem = conditionProblem(condition)
  const compares = condition.ifSeqNo !== undefined
  if (action === 'create' && isExternal(condition))
    return 'create operations only support internal versioning. use index instead'
  if (action === 'create' && compares) return 'create operations do not support compare and set. use index instead'
  if (action === 'update' && isExternal(condition))
    return 'update operations do not support versioning. use `if_seq_no` instead'
  if (compares && update?.upsert) return 'compare and write operations can not be used with upsert'
  if (compares && update && update.retries > 0) return 'compare and write operations can not be retried'
  if (id === undefined && isExternal(condition)) return 'an id must be provided if version type or value are set'
  return problem
}
