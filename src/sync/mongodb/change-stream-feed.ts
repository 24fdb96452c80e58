import type { ChangeStream, Db, Document, Timestamp } from 'mongodb'
import type { ChangeBuffer } from '../source/change-buffer.js'
import type { Feed, KeyValues, Position, Watch } from '../source/change-source.js'
import { codeOf, HistoryLostError } from '../source/errors.js'
import { setField } from '../source/values.js'
import { type Bson, idOfValue, linkOfValue } from './bson-ids.js'

interface ChangeEvent {
  readonly _id: { readonly _data: string }
  readonly operationType: string
  readonly clusterTime: Timestamp
  readonly wallTime?: Date
  readonly ns?: { readonly coll?: string }
  readonly to?: { readonly coll?: string }
  readonly documentKey?: { readonly _id: unknown }
  readonly fullDocument?: Document | null
  readonly fullDocumentBeforeChange?: Document | null
}

export type Stream = ChangeStream<Document, ChangeEvent & Document>

/** CappedPositionLost, ChangeStreamFatalError and ChangeStreamHistoryLost. */
const HISTORY_LOST: readonly unknown[] = [136, 280, 286]
/** How long an empty read waits, and so how soon the position passes writes to other collections. */
const AWAIT_MS = 200

export function isHistoryLost(error: unknown): boolean {
  return HISTORY_LOST.includes(codeOf(error))
}

/** Nothing is sent until the first read. */
export function openStream(
  db: Db,
  watches: readonly Watch[],
  token: string | undefined,
  maxAwaitTimeMS = AWAIT_MS,
): Stream {
  const names = watches.map(({ table }) => table.name)
  const links = watches.flatMap(({ columns }) => columns).filter((name) => name !== '_id')
  const wanted = [
    { 'ns.coll': { $in: names } },
    { 'to.coll': { $in: names } },
    { operationType: { $in: ['dropDatabase', 'invalidate'] } },
  ]
  // With the rest, the event of a large update would pass the limit on a document's size.
  const fields = ['operationType', 'clusterTime', 'wallTime', 'ns', 'to', 'documentKey._id']
  const images = links.flatMap((name) => [`fullDocument.${name}`, `fullDocumentBeforeChange.${name}`])
  const pipeline = [
    { $match: { $or: wanted } },
    { $project: Object.fromEntries([...fields, ...images].map((name) => [name, 1])) },
  ]
  return db.watch(pipeline, {
    maxAwaitTimeMS,
    batchSize: 2000,
    // Unlike `resumeAfter`, it takes the token of an `invalidate`.
    ...(token === undefined ? {} : { startAfter: { _data: token } }),
    ...(links.length > 0 ? { fullDocument: 'whenAvailable', fullDocumentBeforeChange: 'whenAvailable' } : {}),
  })
}

export function tokenOf(stream: Stream): string {
  return (stream.resumeToken as ChangeEvent['_id'])._data
}

/** A token starts with one byte for its kind, and eight of cluster time. */
export function timeOf(token: string): bigint {
  return BigInt(`0x${token.slice(2, 18)}`)
}

/** A position's order is a cluster time up to which every event has been given. */
export class ChangeStreamFeed implements Feed {
  private stream: Stream
  private isClosed = false

  constructor(
    private readonly bson: Bson,
    private readonly db: Db,
    private readonly watches: readonly Watch[],
    private readonly buffer: ChangeBuffer,
    private readonly head: () => Promise<bigint>,
    readonly start: Position,
  ) {
    this.stream = openStream(db, watches, start.token)
    this.pump().catch((error) => buffer.fail(isHistoryLost(error) ? new HistoryLostError() : error))
  }

  /** Events and reads both show only what a majority has. */
  async awaitVisible(): Promise<void> {}

  /** The server keeps its oplog by size, whoever reads it. */
  release(): void {}

  async close(): Promise<void> {
    this.isClosed = true
    await this.stream.close()
  }

  private async pump(): Promise<void> {
    const { buffer, start } = this
    let token = start.token
    while (!this.isClosed) {
      if (buffer.isFull) await new Promise<void>((resolve) => buffer.whenEmptied(resolve))
      // A first token names a time that is yet to come, and a write may still be given that very time.
      const headBefore = token === start.token ? await this.head() : undefined
      const event = await this.stream.tryNext()
      token = event?._id._data ?? tokenOf(this.stream)
      if (event) this.handle(event)
      // The events of a transaction share their time, and only an empty read shows that they have ended.
      const isPassed = !event && (token !== start.token || timeOf(token) <= (headBefore ?? 0n))
      buffer.reach({ token, order: timeOf(token) - (isPassed ? 0n : 1n) })
      if (event?.operationType === 'invalidate' && !this.isClosed) {
        await this.stream.close()
        this.stream = openStream(this.db, this.watches, token)
      }
    }
  }

  private handle(event: ChangeEvent): void {
    const { ns, to, documentKey, wallTime, clusterTime } = event
    const committedAt = wallTime?.getTime() ?? clusterTime.t * 1000
    for (const { table, columns } of this.watches) {
      if (ns?.coll !== undefined && ns.coll !== table.name && to?.coll !== table.name) continue
      const images = documentKey && this.imagesOf(event, documentKey._id, columns)
      if (images) this.buffer.add(table.name, committedAt, images)
      else this.buffer.replace(table.name, committedAt)
    }
  }

  /** Undefined if the server has not kept a document that is needed. */
  private imagesOf(event: ChangeEvent, _id: unknown, columns: readonly string[]): KeyValues[] | undefined {
    const key = { _id: idOfValue(this.bson, _id) }
    const links = columns.filter((name) => name !== '_id')
    if (links.length === 0) return [key]
    const documents = [
      ...(event.operationType === 'insert' ? [] : [event.fullDocumentBeforeChange]),
      ...(event.operationType === 'delete' ? [] : [event.fullDocument]),
    ]
    if (documents.some((document) => !document)) return undefined
    return documents.map((document) => {
      const image: KeyValues = { ...key }
      for (const name of links) setField(image, name, linkOfValue(this.bson, document?.[name]))
      return image
    })
  }
}
