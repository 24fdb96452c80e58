import { randomInt } from 'node:crypto'
import type {
  AnyBinlogEvent,
  QueryEvent,
  RotateEvent,
  RowData,
  TableMapEvent,
  XaPrepareEvent,
  default as ZongJi,
} from '@vlasky/zongji'
import type { ChangeBuffer } from '../source/change-buffer.js'
import type { Feed, KeyValues, Notify, Position, Watch } from '../source/change-source.js'
import { HistoryLostError } from '../source/errors.js'
import { setField } from '../source/values.js'
import { type BinlogPlace, orderOf, placeOf, positionOf } from './binlog-position.js'
import type { Connection } from './connection.js'
import { correctColumns, keysIn } from './logged-keys.js'
import type { MysqlTable } from './mysql-table.js'
import { mayChangeRows } from './statements.js'
import { readVectorsAsBlobs } from './vector-columns.js'
import { awaitVisibleAfter } from './visibility.js'

type Change = readonly [table: string, images: KeyValues[] | undefined]

const ER_MASTER_FATAL_ERROR_READING_BINLOG = 1236
/** A larger XA transaction loads its tables again when it commits. */
const MOST_PREPARED_CHANGES = 10_000
/** The flag of the last event of rows that a statement makes. */
const ENDS_STATEMENT = 1
/** The driver reports the first such event as an error, and then gives each one without its rows. */
const UNREADABLE_EVENT = /^Server sent a (TRANSACTION_PAYLOAD|PARTIAL_UPDATE_ROWS)_EVENT/

export class BinlogFeed implements Feed {
  /** The latest from which the binlog can be read on. */
  private place: BinlogPlace
  /** Where the transaction of the latest change begins. */
  private unconfirmed: bigint | undefined
  private transaction: Change[] = []
  /** An XA transaction's rows are logged when it is prepared, and show only when it commits. */
  private readonly prepared = new Map<string, Change[]>()
  /** The watched tables of the statement that is being read. */
  private readonly mapped = new Set<Watch>()
  private readonly settingsNoticed = new Set<string>()

  /** @param serverId Of the server that is read. */
  constructor(
    private readonly reader: ZongJi,
    private readonly connection: Connection,
    private readonly watches: readonly Watch<MysqlTable>[],
    private readonly buffer: ChangeBuffer,
    private readonly serverId: string,
    readonly start: Position,
    private readonly notify: Notify,
  ) {
    this.place = placeOf(start)
  }

  /** Resolves when the server has begun to send. */
  open(): Promise<void> {
    const { reader, buffer, place } = this
    const includeSchema: Record<string, string[]> = {}
    for (const { schema } of this.watches.map(({ table }) => table)) {
      setField(
        includeSchema,
        schema,
        this.watches.filter(({ table }) => table.schema === schema).map(({ table }) => table.ownName),
      )
    }
    return new Promise((resolve, reject) => {
      const fail = (cause: unknown): void => {
        const error = isForGood(cause) ? new HistoryLostError() : cause
        reject(error)
        buffer.fail(error)
      }
      reader.on('error', (error) => {
        if (!UNREADABLE_EVENT.test(error.message)) fail(error)
      })
      reader.once('binlog', () => readVectorsAsBlobs(reader))
      reader.once('stopped', () => reject(new Error('The binlog is closed.')))
      reader.on('binlog', (event) => {
        try {
          this.handle(event)
          if (event.getTypeName() === 'Format') resolve()
        } catch (error) {
          fail(error)
        }
      })
      // The server drops a reader when another comes with the same id.
      reader.start({
        serverId: randomInt(2 ** 30, 2 ** 31),
        filename: place.file,
        position: place.offset,
        includeSchema,
      })
    })
  }

  async awaitVisible(): Promise<void> {
    const order = this.unconfirmed
    this.unconfirmed = undefined
    if (order !== undefined) await awaitVisibleAfter(this.connection, order)
  }

  /** The server keeps its binlog by age, whoever reads it. */
  release(): void {}

  async close(): Promise<void> {
    await new Promise<void>((resolve) => this.reader.once('stopped', resolve).stop())
  }

  private handle(event: AnyBinlogEvent): void {
    const kind = event.getEventName()
    if ('rows' in event) {
      const watch = this.watchOf(event.tableMap[event.tableId].parentSchema, event.tableMap[event.tableId].tableName)
      for (const row of event.rows) {
        const images = kind === 'updaterows' ? [row.before as RowData, row.after as RowData] : [row as RowData]
        this.note([watch.table.name, keysIn(images, watch)], event.timestamp)
      }
      if (event.flags & ENDS_STATEMENT) this.mapped.clear()
    } else if (kind === 'tablemap') this.enterTable(event as TableMapEvent)
    else if (kind === 'partialupdaterows') this.passUnread([...this.mapped], 'binlog_row_value_options', event)
    else if (kind === 'transactionpayload') {
      this.passUnread(this.watches, 'binlog_transaction_compression', event)
      this.endTransaction(event)
    } else if (kind === 'xaprepare') this.endPreparing(event as XaPrepareEvent)
    else if (kind === 'rotate') this.rotate(event as RotateEvent)
    else if (kind === 'format') this.enterFile(`${this.serverId}@${event.timestamp}`, event.nextPosition)
    else if (kind === 'query') this.handleStatement(event as QueryEvent)
    else if (/^(xid|previousgtids|mariadbgtidlist|binlogcheckpoint|startencryption)$/.test(kind)) {
      this.endTransaction(event)
    }
  }

  /** The checks see only the server's settings. A session can have its own, or keep those from when it began. */
  private passUnread(watches: readonly Watch[], setting: string, { timestamp }: AnyBinlogEvent): void {
    for (const change of replacing(watches)) this.note(change, timestamp)
    if (watches.length === 0 || this.settingsNoticed.has(setting)) return
    this.settingsNoticed.add(setting)
    this.notify(
      `A session wrote with ${setting} set, which hides the rows that it changed. Each such write causes a load. Clear the setting, or let that session connect again.`,
    )
  }

  /** MySQL logs XA COMMIT ... ONE PHASE as a preparation, and no commit follows. */
  private endPreparing(event: XaPrepareEvent): void {
    if (event.onePhase) {
      for (const [xid, changes] of this.prepared) if (changes === this.transaction) this.prepared.delete(xid)
    }
    this.endTransaction(event)
  }

  /** A stream also starts with one, for the file that it is in. */
  private rotate({ binlogName, position }: RotateEvent): void {
    if (binlogName !== this.place.file) this.reach({ file: binlogName, offset: Number(position) })
  }

  private enterFile(origin: string, offset: number): void {
    if ((this.place.origin ?? origin) !== origin) throw new HistoryLostError()
    this.reach({ ...this.place, origin, offset: Math.max(offset, this.place.offset) })
  }

  private handleStatement(event: QueryEvent): void {
    const { query, schema, timestamp } = event
    const [, step, xid] = /^XA (START|END|COMMIT|ROLLBACK) (\S+)/.exec(query) ?? []
    if (step === 'END' && this.transaction.length < MOST_PREPARED_CHANGES) this.prepared.set(xid, this.transaction)
    if (step === 'START' || step === 'END' || /^(BEGIN$|SAVEPOINT|ROLLBACK TO)/.test(query)) return

    const changes =
      step === 'COMMIT'
        ? (this.prepared.get(xid)?.slice() ?? replacing(this.watches))
        : replacing(this.watches.filter(({ table }) => mayChangeRows(query, schema, table)))
    for (const change of changes) this.note(change, timestamp)
    this.prepared.delete(xid)
    this.endTransaction(event)
  }

  private endTransaction({ nextPosition }: AnyBinlogEvent): void {
    this.transaction = []
    this.mapped.clear()
    if (nextPosition > this.place.offset) this.reach({ ...this.place, offset: nextPosition })
  }

  private reach(place: BinlogPlace): void {
    this.place = place
    this.buffer.reach(positionOf(place))
  }

  private note(change: Change, committedAt: number): void {
    const { buffer, reader, transaction } = this
    const [table, images] = change
    if (transaction.length === 0 || this.unconfirmed === undefined) this.unconfirmed = orderOf(this.place)
    if (transaction.length < MOST_PREPARED_CHANGES) transaction.push(change)
    if (images) buffer.add(table, committedAt, images)
    else buffer.replace(table, committedAt)
    if (buffer.isFull) {
      reader.connection?.pause()
      buffer.whenEmptied(() => reader.connection?.resume())
    }
  }

  private enterTable({ tableId, schemaName, tableName }: TableMapEvent): void {
    const watch = this.watchOf(schemaName, tableName)
    this.mapped.add(watch)
    correctColumns(this.reader.tableMap[tableId], watch)
  }

  private watchOf(schema: string, name: string): Watch<MysqlTable> {
    return this.watches.find(({ table }) => table.schema === schema && table.ownName === name) as Watch<MysqlTable>
  }
}

function replacing(watches: readonly Watch[]): Change[] {
  return watches.map(({ table }) => [table.name, undefined])
}

/** An error that is neither the connection's nor the server's is from an event that the driver will never read. */
function isForGood(error: unknown): boolean {
  const { errno, fatal } = error as { errno?: number; fatal?: boolean }
  return errno === ER_MASTER_FATAL_ERROR_READING_BINLOG || (errno === undefined && !fatal)
}
