import { UsageError } from '../../protocol/errors.js'
import { isRecord, type JsonCodec, JsonText } from '../../protocol/json.js'
import type { Encode } from '../index-context.js'
import { checkedName } from '../requester.js'
import type { BulkAction, BulkOperation } from './bulk-types.js'
import { LinePages, type Lines, NO_PAGE } from './line-pages.js'

/** One operation, from being accepted until it ends. */
export interface BulkItem extends Lines {
  /** Counts up in the order of acceptance. */
  readonly place: number
  readonly action: BulkAction
  id: string | undefined
  readonly document: unknown
  /** We made the id, so no other write can have it. */
  ownsId: boolean
  /** Applying it twice is the same as applying it once. */
  repeatable: boolean
  /** It was sent, and no answer came. */
  uncertain: boolean
  /** The write to the same id that waits for this one to end. */
  successor: BulkItem | undefined
}

export type Operation = BulkOperation<unknown, unknown>

const ACTIONS: readonly unknown[] = ['index', 'create', 'update', 'delete']
const LONGEST_ID_BYTES = 512

export function newItem(place: number, action: BulkAction, document: unknown): BulkItem {
  return {
    place,
    action,
    id: undefined,
    document,
    page: NO_PAGE,
    start: 0,
    bytes: 0,
    ownsId: false,
    repeatable: true,
    uncertain: false,
    successor: undefined,
  }
}

/** Writes items' lines. It refuses whatever would make the server reject a whole request, so one bad item fails alone. */
export class ItemWriter {
  /** Ids that share a prefix and count up are cheap for the server to store and to look up. */
  private readonly idPrefix = Date.now().toString(36) + randomLetters(12)
  private readonly pages = new LinePages()

  constructor(
    private readonly json: JsonCodec,
    private readonly encode: Encode,
  ) {}

  write(item: BulkItem, operation: Operation, id: unknown, ownsId: boolean): void {
    const { action } = item
    if (!ACTIONS.includes(action))
      throw new UsageError(`"${action}" is not an action. Use index, create, update or delete.`)
    if (ownsId && (action === 'update' || action === 'delete'))
      throw new UsageError(`To ${action} a document, give its id.`)
    item.ownsId = ownsId
    item.id = ownsId ? this.idPrefix + item.place.toString(36).padStart(6, '0') : checkedId(id)
    const target = ownsId ? `"${item.id}"` : JSON.stringify(item.id)
    const header = `{"${action}":{"_id":${target}${this.conditions(item, operation)}}}\n`
    this.pages.store(action === 'delete' ? header : `${header}${this.source(item, operation)}\n`, item)
  }

  private conditions(item: BulkItem, operation: Operation): string {
    const { routing, if_seq_no, if_primary_term, version, version_type } = operation
    const retry_on_conflict = operation.action === 'update' ? operation.retry_on_conflict : undefined
    if ((routing ?? if_seq_no ?? if_primary_term ?? version ?? version_type ?? retry_on_conflict) === undefined)
      return ''

    if (routing !== undefined) checkedName('routing', routing)
    if (![if_seq_no, if_primary_term, version, retry_on_conflict].every(isAbsentOrCount)) {
      throw new UsageError('if_seq_no, if_primary_term, version and retry_on_conflict are whole numbers, from 0 up.')
    }
    if ((if_seq_no === undefined) !== (if_primary_term === undefined) || if_primary_term === 0) {
      throw new UsageError('Give if_seq_no and if_primary_term together, as a read returned them.')
    }
    const versioned = version !== undefined || version_type !== undefined
    const external = version !== undefined && (version_type === 'external' || version_type === 'external_gte')
    if (versioned && !(external && if_seq_no === undefined && (item.action === 'index' || item.action === 'delete'))) {
      throw new UsageError(
        'version goes with version_type "external" or "external_gte", on an index or a delete, without if_seq_no.',
      )
    }
    if (if_seq_no !== undefined && (item.action === 'create' || retry_on_conflict || upserts(operation))) {
      throw new UsageError('if_seq_no cannot go with create, an upsert or retry_on_conflict.')
    }
    return `,${this.json.stringify({ routing, if_seq_no, if_primary_term, version, version_type, retry_on_conflict }).slice(1, -1)}`
  }

  private source(item: BulkItem, operation: Operation): string {
    const { document } = operation
    if (operation.action !== 'update') {
      if (document instanceof JsonText) return document.text
      const text = isRecord(document) ? this.json.stringify(this.encode(document)) : undefined
      if (text?.[0] !== '{') throw new UsageError('A document must be an object.')
      return text
    }
    const { script, upsert, doc_as_upsert } = operation
    const wellFormed =
      script === undefined ? isRecord(document) : document === undefined && !doc_as_upsert && isScript(script)
    if (!wellFormed || (upsert !== undefined && !isRecord(upsert))) {
      throw new UsageError('An update needs either a document, which is an object, or a script.')
    }
    item.repeatable = script === undefined
    return this.json.stringify({ doc: this.encode(document), script, upsert: this.encode(upsert), doc_as_upsert })
  }
}

function checkedId(id: unknown): string {
  const text = checkedName('id', id)
  if (text.length * 3 > LONGEST_ID_BYTES && new TextEncoder().encode(text).length > LONGEST_ID_BYTES) {
    throw new UsageError(`The id is longer than ${LONGEST_ID_BYTES} bytes.`)
  }
  return text
}

function isAbsentOrCount(value: unknown): boolean {
  return value === undefined || ((typeof value === 'bigint' || Number.isSafeInteger(value)) && (value as number) >= 0)
}

function isScript(script: unknown): boolean {
  return typeof script === 'string' || (isRecord(script) && typeof (script.source ?? script.id) === 'string')
}

function upserts(operation: Operation): boolean {
  return operation.action === 'update' && (operation.upsert !== undefined || operation.doc_as_upsert === true)
}

function randomLetters(length: number): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(length)), (byte) => (byte % 32).toString(32)).join('')
}
