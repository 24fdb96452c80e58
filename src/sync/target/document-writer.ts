import type { BulkFailure, BulkIndexer } from '../../client/bulk/bulk-types.js'
import type { Client } from '../../client/client.js'
import { ResponseError } from '../../protocol/errors.js'
import { exactJson, isRecord, JsonText } from '../../protocol/json.js'
import type { SyncRejection } from '../sync-types.js'
import type { VersionClock } from './version-clock.js'

class Write extends JsonText {
  /** @param text Empty for a delete. */
  constructor(
    readonly id: string,
    text: string,
    readonly version: number,
  ) {
    super(text)
  }
}

/** The fault is with the document. Any other failure is the server's, and the write is tried again. */
const REFUSAL =
  /^(document_parsing|mapper_parsing|mapper|strict_dynamic_mapping|illegal_argument)_exception$|^http_413$/
const NAMED_FIELD = /(?:object mapping for|failed to parse field|[fF]ield|mapper) \[(.+?)\]|in field="(.+?)"/
const UNMAPPED_FIELD = /dynamic introduction of \[(.+?)\] within \[(.+?)\]/
const BLANK_NAME = /field name cannot (be an empty string|contain only)/
/** Longer outages end the session, and the next one goes on from the checkpoint. */
const RETRY_FOR_MS = 3000

/** Writes to one index, and sees to it that each write ends as acknowledged or reported. */
export class DocumentWriter {
  private readonly indexer: BulkIndexer<unknown>
  private corrections: Write[] = []
  private overtaken: string[] = []
  private failure: Error | undefined
  private setbacks = 0

  constructor(
    client: Client,
    index: string,
    private readonly clock: VersionClock,
    private readonly report: (rejection: Omit<SyncRejection, 'table'>) => void,
    signal: AbortSignal | undefined,
  ) {
    const onFailure = (failure: BulkFailure<unknown>): void => this.handle(failure.document as Write, failure.error)
    this.indexer = client.index(index).bulkIndexer({ flushInterval: 1, retryFor: RETRY_FOR_MS, onFailure, signal })
  }

  /** Deletes, if there is no source. Resolves when there is room for more. */
  write(id: string, source: string | undefined, version: number): Promise<void> {
    return this.send(new Write(id, source ?? '', version))
  }

  /** Waits for the answer to every write so far, while more may follow. True if no `followUp` was needed meanwhile. */
  async flush(): Promise<boolean> {
    const followedUp = this.setbacks - this.corrections.length - this.overtaken.length
    await this.indexer.flush()
    if (this.failure) throw this.failure
    return this.setbacks === followedUp
  }

  /** Sends again what was refused for one value, and gives the ids that met a higher version: they must be read anew. */
  async followUp(): Promise<string[]> {
    if (this.failure) throw this.failure
    const { corrections, overtaken } = this
    this.corrections = []
    this.overtaken = []
    for (const correction of corrections) await this.send(correction)
    return overtaken
  }

  private send(document: Write): Promise<void> {
    const { id, text, version } = document
    return this.indexer.add({ action: text ? 'index' : 'delete', id, document, version, version_type: 'external_gte' })
  }

  private handle(write: Write, error: Error): void {
    this.setbacks++
    const current = Number(/current version \[(\d+)\]/.exec(error.message)?.[1])
    if (error instanceof ResponseError && error.status === 409 && Number.isSafeInteger(current)) {
      this.clock.passed(current)
      this.overtaken.push(write.id)
    } else if (error instanceof ResponseError && REFUSAL.test(error.type) && write.text) {
      this.correct(write, error.message)
    } else this.failure ??= error
  }

  /** Leaves out the value that was refused. If the server names none, the row's older document must not stay. */
  private correct({ id, text, version }: Write, reason: string): void {
    const document = exactJson.parse(text)
    const field = BLANK_NAME.test(reason) ? deleteBlankName(document) : deleteField(document, fieldIn(reason))
    this.corrections.push(new Write(id, field === undefined ? '' : exactJson.stringify(document), version))
    this.report({ id, field, reason })
  }
}

function fieldIn(reason: string): string | undefined {
  const [, name, parent] = UNMAPPED_FIELD.exec(reason) ?? []
  if (name) return parent === '_doc' ? name : `${parent}.${name}`
  return NAMED_FIELD.exec(reason)?.slice(1).find(Boolean)
}

function deleteField(document: unknown, path: string | undefined): string | undefined {
  return path !== undefined && deletePath(document, path) ? path : undefined
}

/** The server does not say where such a name is. The outermost goes first, since a `flattened` value may keep its own. */
function deleteBlankName(document: unknown): string | undefined {
  const places = [{ value: document, prefix: '' }]
  for (const { value, prefix } of places) {
    if (Array.isArray(value)) for (const item of value) places.push({ value: item, prefix })
    if (!isRecord(value)) continue
    for (const name of Object.keys(value)) {
      if (hasBlankPart(name) && delete value[name]) return prefix + name
      places.push({ value: value[name], prefix: `${prefix}${name}.` })
    }
  }
  return undefined
}

/** Dots at the end of a name mean nothing. */
function hasBlankPart(name: string): boolean {
  const parts = name.split('.')
  while (parts.length > 1 && parts.at(-1) === '') parts.pop()
  return parts.some((part) => part.trim() === '')
}

/** A name may have dots of its own, and a list may stand at any step. */
function deletePath(value: unknown, path: string): boolean {
  if (Array.isArray(value)) return value.map((item) => deletePath(item, path)).includes(true)
  if (!isRecord(value)) return false
  const outcomes = Object.keys(value).map((name) => {
    if (name === path || name.startsWith(`${path}.`)) return delete value[name]
    return path.startsWith(`${name}.`) && deletePath(value[name], path.slice(name.length + 1))
  })
  return outcomes.includes(true)
}
