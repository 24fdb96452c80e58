import { type EngineError, illegalArgument } from '../errors.js'
import { LONG_MAX, type Numeric, toNumeric } from '../json/value.js'
import type { Index } from './index.js'
import type { DocumentVersion } from './shard-tombstones.js'

/** There is one copy of each document, so no other ever takes over as the primary. */
export const PRIMARY_TERM = 1

export type VersionType = 'internal' | 'external' | 'external_gte'

/** What a write requires of the document that it replaces. */
export interface WriteCondition {
  readonly version?: Numeric
  readonly versionType?: VersionType
  readonly ifSeqNo?: Numeric
  readonly ifPrimaryTerm?: Numeric
}

export function parseVersionType(text: string | undefined): VersionType | undefined {
  if (text === undefined || text === 'internal' || text === 'external' || text === 'external_gte') return text
  if (text === 'external_gt') return 'external'
  throw illegalArgument(`No version type match [${text}]: use internal, external or external_gte`)
}

export function isExternal({ versionType }: WriteCondition): boolean {
  return versionType !== undefined && versionType !== 'internal'
}

/** What is wrong with the condition itself, whatever the document. */
export function conditionProblem(condition: WriteCondition): string | undefined {
  const { version, versionType, ifSeqNo, ifPrimaryTerm = 0 } = condition
  if (ifSeqNo !== undefined && ifSeqNo < 0)
    throw illegalArgument(`sequence numbers must be non negative. got [${ifSeqNo}].`)
  if (ifPrimaryTerm < 0) throw illegalArgument(`primary term must be non negative. got [${ifPrimaryTerm}]`)
  if (isExternal(condition)) {
    if (version === undefined || version < 0)
      return `illegal version value [${version ?? 'none'}] for version type [${versionType}]`
    if (ifSeqNo !== undefined) return 'compare and write operations can not use versioning'
  } else if (version !== undefined && version !== MATCH_ANY) {
    return 'internal versioning can not be used for optimistic concurrency control. Please use `if_seq_no` and `if_primary_term` instead'
  }
  if (ifSeqNo !== undefined && ifPrimaryTerm === 0) return 'ifSeqNo is set, but primary term is [0]'
  if (ifSeqNo === undefined && ifPrimaryTerm !== 0)
    return `ifSeqNo is unassigned, but primary term is [${ifPrimaryTerm}]`
  return undefined
}

/** Some clients send this version to mean that they have none. */
export const MATCH_ANY = -3

export function versionConflict(index: Index, id: string, problem: string): EngineError {
  return index.documentError('version_conflict_engine_exception', `[${id}]: version conflict, ${problem}`, 409)
}

/** Checks the condition against the document as it stands, and returns the version that the write gives it. */
export function nextVersion(
  index: Index,
  id: string,
  current: DocumentVersion | undefined,
  condition: WriteCondition,
): Numeric {
  const { version, ifSeqNo, ifPrimaryTerm } = condition
  if (ifSeqNo !== undefined) {
    const required = `required seqNo [${ifSeqNo}], primary term [${ifPrimaryTerm}].`
    if (!current || current.deleted) throw versionConflict(index, id, `${required} but no document was found`)
    if (current.seqNo !== ifSeqNo || ifPrimaryTerm !== PRIMARY_TERM) {
      const found = `current document has seqNo [${current.seqNo}] and primary term [${PRIMARY_TERM}]`
      throw versionConflict(index, id, `${required} ${found}`)
    }
  }
  if (version === undefined || !isExternal(condition)) return current ? following(index, id, current.version) : 1

  const mayEqual = condition.versionType === 'external_gte'
  if (!current || version > current.version || (mayEqual && version === current.version)) return version
  const relation = mayEqual ? 'higher than' : 'higher or equal to'
  throw versionConflict(index, id, `current version [${current.version}] is ${relation} the one provided [${version}]`)
}

function following(index: Index, id: string, version: Numeric): Numeric {
  if (typeof version === 'number' && version < Number.MAX_SAFE_INTEGER) return version + 1
  if (version === LONG_MAX) throw versionConflict(index, id, `current version [${version}] is the highest there is`)
  return toNumeric(BigInt(version) + 1n)
}
