import { UsageError } from '../../protocol/errors.js'
import { isRecord, type JsonCodec, JsonText } from '../../protocol/json.js'
import type { Encode } from '../index-context.js'
import { checkedName } from '../requester.js'
import type { BulkAction, BulkOperation } from './bulk-types.js'
import { LinePages, type Lines, NO_PAGE } from './line-pages.js'

const TWO_DIGITS = Array.from({ length: 36 * 36 }, (_, number) => number.toString(36).padStart(2, '0'))

/** One operation, from being accepted until it ends. */
export class BulkItem implements Lines {
  page = NO_PAGE
  start = 0
  bytes = 0
  givenId: string | undefined = undefined
  /** Set if we made the id, so that no other write can have it: all of it but the last two digits. */
  idStem: string | undefined = undefined
  /** Applying it twice is the same as applying it once. */
  repeatable = true
  /** It was sent, and no answer came. */
  uncertain = false
  /** The write to the same id that waits for this one to end. */
  successor: BulkItem | undefined = undefined

  /** @param place Counts up in the order of acceptance. */
  constructor(
    readonly place: number,
    readonly action: BulkAction,
    readonly document: unknown,
  ) {}

  get ownsId(): boolean {
    return this.idStem !== undefined
  }

  /** One that we made is spelt only when asked for, so that waiting items share their strings. */
  get id(): string | undefined {
    return this.idStem === undefined ? this.givenId : this.idStem + TWO_DIGITS[this.place % TWO_DIGITS.length]
  }
}

export type Operation = BulkOperation<unknown, unknown>

const ACTIONS: readonly unknown[] = ['index', 'create', 'update', 'delete']
const OPENINGS: Record<BulkAction, string> = {
  index: '{"index":{"_id":"',
  create: '{"create":{"_id":"',
  update: '{"update":{"_id":"',
  delete: '{"delete":{"_id":"',
}
const LONGEST_ID_BYTES = 512

/** Writes items' lines. It refuses whatever would make the server reject a whole request, so one bad item fails alone. */
export class ItemWriter {
  /**
   * Ids that share a prefix and count up are cheap for the server to store and to look up. With the count they have 20
   * characters, which Elasticsearch takes for base64 and keeps in 15 bytes, as it does its own.
   */
  private readonly idPrefix = randomBase64(14)
  private readonly pages = new LinePages()
  private stem = ''
  private stemNumber = -1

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
    if (ownsId) item.idStem = this.stemFor(item.place)
    else item.givenId = checkedId(id)
    const target = ownsId ? item.id : JSON.stringify(item.id).slice(1, -1)
    const conditions = this.conditions(item, operation)
    const header = OPENINGS[action] + target + (conditions === '' ? '"}}\n' : `"${conditions}}}\n`)
    this.pages.store(action === 'delete' ? header : `${header}${this.source(item, operation)}\n`, item)
  }

  private stemFor(place: number): string {
    const number = Math.floor(place / TWO_DIGITS.length)
    if (number !== this.stemNumber) this.stem = [this.idPrefix, number.toString(36).padStart(4, '0')].join('')
    this.stemNumber = number
    return this.stem
  }

  private conditions(item: BulkItem, operation: Operation): string {
    const { routing, if_seq_no, if_primary_term, version, version_type } = operation
    const retry_on_conflict = operation.action === 'update' ? operation.retry_on_conflict : undefined
    if ((routing ?? if_seq_no ?? if_primary_term ?? version ?? version_type ?? retry_on_conflict) === undefined)
      return ''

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
    const counts =
      member('if_seq_no', if_seq_no) + member('if_primary_term', if_primary_term) + member('version', version)
    const routed = routing === undefined ? '' : `,"routing":${JSON.stringify(checkedName('routing', routing))}`
    const versionType = external ? `,"version_type":"${version_type}"` : ''
    return routed + counts + versionType + member('retry_on_conflict', retry_on_conflict)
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

function member(name: string, count: number | bigint | undefined): string {
  return count === undefined ? '' : `,"${name}":${count}`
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

function randomBase64(length: number): string {
  const text = btoa(String.fromCharCode(...crypto.getRandomValues(new Uint8Array(length))))
  return text.slice(0, length).replaceAll('+', 'a').replaceAll('/', 'b')
}
