import { EngineError, illegalArgument } from '../errors.js'
import type { Numeric } from '../json/value.js'
import type { SourceFilter } from '../mapping/source-filter.js'
import type { Catalogue } from './catalogue.js'
import { generateDocumentId } from './identifiers.js'
import type { Index } from './index.js'
import { indexNotFound } from './resolution.js'
import { runUpdateScript, type UpdateOutcome } from './scripted-update.js'
import { type Update, updatedSource } from './update.js'
import { nextVersion, versionConflict, type WriteCondition } from './versioning.js'
import type { Write } from './write.js'

/** What Elasticsearch reports when a script chose not to create a document. */
const NO_VERSION = -1
export const NO_SEQ_NO = -2

export interface WriteResult {
  readonly result: 'created' | 'updated' | 'deleted' | 'not_found' | 'noop'
  readonly version: Numeric
  readonly seqNo: number
  /** The document after an update, if the update asked for it. */
  readonly echo?: { readonly source: Buffer; readonly filter: SourceFilter }
}

/** The index that the write goes to. Call it once the indices that writes make have been made. */
export function targetOf(write: Write, catalogue: Catalogue): Index {
  const { requires, indexName } = write
  if (requires === undefined || (requires === 'alias' && catalogue.isAlias(indexName))) {
    const index = catalogue.requireWritable(indexName)
    if (index.name !== indexName) write.routing = index.routingVia(indexName, write.routing)
    return index
  }
  const reason = `[require_${requires}] request flag is [true] and [${indexName}] is not`
  if (requires === 'data_stream') {
    throw new EngineError('resource_not_found_exception', `${reason} a data stream`, { status: 404 })
  }
  const { type, message, status } = indexNotFound(indexName)
  throw new EngineError(type, `${message} and ${reason} an alias`, {
    status,
    details: { index_uuid: '_na_', index: indexName },
  })
}

/** Applies the write in one step, which no other can come between. It is durable after `index.settle`. */
export function applyWrite(index: Index, write: Write): WriteResult {
  const { action, routing, bytes, start, end } = write
  const isNew = write.id === undefined
  write.id ??= generateDocumentId()
  const { id } = write
  if (id === '') throw illegalArgument('if _id is specified it must not be empty')
  index.checkRouting(id, routing)
  const spared = write.sparesExisting ? index.shard.current(id) : undefined
  if (spared && !spared.deleted) throw alreadyExists(index, id, spared.version)
  if (action === 'delete') return applyDelete(index, id, write.condition)
  if (write.update) return applyUpdate(index, id, write, write.update)

  const input = { id, routing, bytes, start, end }
  const parsed = index.parse(input)
  const current = isNew ? undefined : index.shard.current(id)
  const exists = current !== undefined && !current.deleted
  if (exists && action === 'create') throw alreadyExists(index, id, current.version)
  const version = nextVersion(index, id, current, write.condition)
  return { result: exists ? 'updated' : 'created', version, seqNo: index.shard.put(input, parsed, version) }
}

function alreadyExists(index: Index, id: string, version: Numeric): EngineError {
  return versionConflict(index, id, `document already exists (current version [${version}])`)
}

function applyDelete(index: Index, id: string, condition: WriteCondition): WriteResult {
  const current = index.shard.current(id)
  const version = nextVersion(index, id, current, condition)
  const result = current && !current.deleted ? 'deleted' : 'not_found'
  return { result, version, seqNo: index.shard.delete(id, version) }
}

function applyUpdate(index: Index, id: string, write: Write, update: Update): WriteResult {
  const whole = index.shard.get(id, true)
  const stored = whole && { ...whole, source: index.mapping.keptSource.selectBytes(whole.source) }
  if (!stored && !update.upsert)
    throw index.documentError('document_missing_exception', `[${id}]: document missing`, 404)
  const version = nextVersion(index, id, index.shard.current(id), write.condition)
  if (stored && !index.mapping.sourceEnabled) {
    throw index.documentError('document_source_missing_exception', `[${id}]: document source missing`, 400)
  }
  const echo = (source: Buffer) => (update.echo?.enabled ? { source, filter: update.echo } : undefined)
  const script = stored || update.scriptedUpsert ? update.script : undefined
  const { op, source }: UpdateOutcome = script
    ? runUpdateScript(script, index.name, id, stored ?? { source: updatedSource(update, undefined) })
    : { op: 'write', source: updatedSource(update, stored?.source) }
  if (stored && op === 'delete') return { ...applyDelete(index, id, write.condition), echo: echo(source) }
  if (op !== 'write' || source === stored?.source) {
    if (!stored) return { result: 'noop', version: NO_VERSION, seqNo: NO_SEQ_NO }
    return { result: 'noop', version: stored.version, seqNo: stored.seqNo, echo: echo(source) }
  }
  const input = { id, routing: write.routing ?? stored?.routing, bytes: source, start: 0, end: source.length }
  const seqNo = index.shard.put(input, index.parse(input), version)
  return { result: stored ? 'updated' : 'created', version, seqNo, echo: echo(source) }
}
