import type { Duplex } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Client, ClientConfig } from 'pg'
import type { LogicalReplicationService, Pgoutput, PgoutputPlugin } from 'pg-logical-replication'
import type { ChangeBuffer } from '../source/change-buffer.js'
import type { Feed, Position, Subscription } from '../source/change-source.js'
import { type Connection, formatLsn, parseLsn, quoted, SESSION_SETTINGS } from './connection.js'
import type { PostgresTable } from './postgres-table.js'
import { Publication } from './publication.js'
import { imagesIn, isRowMessage, relationOf } from './row-messages.js'

export type ReplicationDriver = typeof import('pg-logical-replication')

interface Relation {
  readonly table: string
  /** For each column, its name if it is watched. Undefined if the log does not have the old values of all of those. */
  readonly names: readonly (string | undefined)[] | undefined
}

/** The server drops a reader that is silent, and we do not hear its pings while the buffer is full. */
const REPORT_EVERY_MS = 1000

export class ReplicationFeed implements Feed {
  start!: Position
  private readonly service: LogicalReplicationService
  private readonly pgoutput: PgoutputPlugin
  private readonly relations = new Map<number, Relation>()
  private socket: Duplex | undefined
  private reporting: NodeJS.Timeout | undefined
  private reached = 0n
  private released = 0n
  private transaction: { readonly xid: number; readonly committedAt: number } | undefined
  private unconfirmed = new Set<number>()

  constructor(
    driver: ReplicationDriver,
    config: ClientConfig,
    private readonly connection: Connection,
    private readonly subscription: Subscription<PostgresTable>,
    private readonly buffer: ChangeBuffer,
  ) {
    // With `auto` the driver acknowledges what failed to be handled, and with a timeout whatever it has received.
    this.service = new driver.LogicalReplicationService(config, { acknowledge: { auto: false, timeoutSeconds: 0 } })
    const publicationNames = [new Publication(connection, subscription.name).name]
    this.pgoutput = new driver.PgoutputPlugin({ protoVersion: 1, publicationNames })
  }

  /** Without a position, it makes the slot. */
  async open(from: Position | undefined): Promise<void> {
    const { service, buffer } = this
    const plugin = {
      name: this.pgoutput.name,
      options: this.pgoutput.options,
      start: (client: Client) => this.stream(client, from),
      parse: (message: Buffer) => message,
    }
    await new Promise<void>((resolve, reject) => {
      const fail = (error: unknown): void => {
        reject(error)
        buffer.fail(error)
      }
      service.on('start', resolve)
      service.on('error', fail)
      service.on('data', (_lsn: string, message: Buffer) => {
        try {
          this.handle(message)
        } catch (error) {
          fail(error)
        }
      })
      service.on('heartbeat', (lsn: string, _time: number, wantsReply: boolean) => {
        if (!this.transaction) this.reach(parseLsn(lsn))
        if (wantsReply) this.report()
      })
      service
        .subscribe(plugin, this.subscription.name)
        .then(() => fail(new Error('PostgreSQL has ended the stream.')), fail)
    })
    this.reporting = setInterval(() => this.report(), REPORT_EVERY_MS).unref()
  }

  async awaitVisible(): Promise<void> {
    let xids = [...this.unconfirmed]
    this.unconfirmed = new Set()
    for (let pause = 1; xids.length > 0; pause = Math.min(pause * 2, 100)) {
      // The log has 32 bits of an id, which wrap around.
      const [, end, ...running] = (await this.connection.value('SELECT pg_current_snapshot()'))
        .split(/[:,]/)
        .filter(Boolean)
        .map((xid) => Number(BigInt.asIntN(32, BigInt(xid))))
      xids = xids.filter((xid) => ((xid - end) | 0) >= 0 || running.includes(xid))
      if (xids.length > 0) await sleep(pause)
    }
  }

  release({ order }: Position): void {
    this.released = order
    this.report()
  }

  async close(): Promise<void> {
    clearInterval(this.reporting)
    await this.service.stop()
  }

  private async stream(client: Client, from: Position | undefined): Promise<unknown> {
    const { name, isTemporary } = this.subscription
    this.socket = client.connection.stream
    await client.query(SESSION_SETTINGS)
    const creation = `CREATE_REPLICATION_SLOT ${quoted(name)} ${isTemporary ? 'TEMPORARY' : ''} LOGICAL pgoutput NOEXPORT_SNAPSHOT`
    this.start = from ?? positionAt(parseLsn((await client.query(creation)).rows[0].consistent_point))
    this.reached = this.start.order
    this.released = this.start.order
    return this.pgoutput.start(client, name, this.start.token)
  }

  private handle(bytes: Buffer): void {
    if (isRowMessage(bytes)) {
      this.noteChange(relationOf(bytes), bytes)
      return
    }
    const message: Pgoutput.Message = this.pgoutput.parse(bytes)
    if (message.tag === 'begin') {
      this.transaction = { xid: message.xid | 0, committedAt: Number(message.commitTime.valueOf() / 1000n) }
    } else if (message.tag === 'commit') {
      this.transaction = undefined
      this.reach(parseLsn(message.commitEndLsn as string))
    } else if (message.tag === 'relation') this.learn(message)
    else if (message.tag === 'truncate')
      for (const { relationOid } of message.relations) this.noteChange(relationOid >>> 0)
  }

  private learn({ relationOid, columns, keyColumns }: Pgoutput.MessageRelation): void {
    const watch = this.subscription.watches.find(({ table }) => table.oid === relationOid >>> 0)
    if (!watch) return
    const names = columns.map(({ name }) => (watch.columns.includes(name) ? name : undefined))
    const hasOldValues = watch.columns.every((name) => keyColumns.includes(name))
    this.relations.set(watch.table.oid, { table: watch.table.name, names: hasOldValues ? names : undefined })
  }

  private noteChange(oid: number, rowMessage?: Buffer): void {
    const { buffer, socket, transaction } = this
    const relation = this.relations.get(oid)
    if (!relation || !transaction) return
    this.unconfirmed.add(transaction.xid)
    if (rowMessage && relation.names)
      buffer.add(relation.table, transaction.committedAt, imagesIn(rowMessage, relation.names))
    else buffer.replace(relation.table, transaction.committedAt)
    if (buffer.isFull && socket && !socket.isPaused()) {
      socket.pause()
      buffer.whenEmptied(() => socket.resume())
    }
  }

  private reach(lsn: bigint): void {
    if (lsn <= this.reached) return
    this.reached = lsn
    this.buffer.reach(positionAt(lsn))
  }

  /** The driver adds one, and a slot that is one byte past a commit's end skips the commit that starts there. */
  private report(): void {
    void this.service.acknowledge(formatLsn(this.released - 1n))
  }
}

function positionAt(lsn: bigint): Position {
  return { token: formatLsn(lsn), order: lsn }
}
