import { setTimeout as sleep } from 'node:timers/promises'
import type { ClientConfig } from 'pg'
import type { ChangeBuffer } from '../source/change-buffer.js'
import type { ChangeSource, Feed, Notify, Position, Problem, Subscription } from '../source/change-source.js'
import { loadDrivers } from '../source/drivers.js'
import { cannotConnect, SetupError } from '../source/errors.js'
import { findProblems } from './checks.js'
import { Connection, configFor, parseLsn, SESSION_SETTINGS } from './connection.js'
import { PostgresTable } from './postgres-table.js'
import { Publication } from './publication.js'
import { type ReplicationDriver, ReplicationFeed } from './replication-feed.js'

interface Slot {
  readonly reader: number | null
  readonly confirmed: string | null
  readonly isLost: boolean
  readonly end: string
}

const SLOT_SQL = `
  SELECT active_pid AS reader, confirmed_flush_lsn AS confirmed, pg_current_wal_insert_lsn() AS end,
    wal_status = 'lost' OR to_jsonb(slot) ->> 'invalidation_reason' IS NOT NULL AS "isLost"
  FROM pg_replication_slots slot WHERE slot_name = $1 AND database = current_database()`

const IDLE_SLOTS_SQL = `
  SELECT slot_name, pg_size_pretty(pg_current_wal_lsn() - restart_lsn) FROM pg_replication_slots
  WHERE starts_with(slot_name::text, 'limber_') AND slot_name <> $1 AND NOT active AND pg_current_wal_lsn() - restart_lsn > 1e8`

const NOTICE_AFTER_MS = 3000

export async function openPostgres(url: string, notify: Notify): Promise<ChangeSource> {
  const loading = Promise.all([import('pg'), import('pg-logical-replication')])
  const [{ default: pg }, replication] = await loadDrivers('PostgreSQL', 'pg pg-logical-replication', loading)
  const config = configFor(url)
  const client = new pg.Client(config)
  // A connection that breaks while idle fails its next query.
  client.on('error', () => undefined)
  const connection = new Connection(client)
  try {
    await client.connect()
    await client.query(`${SESSION_SETTINGS}; SET default_transaction_isolation = 'read committed'; SET jit = off`)
    const [[name, version]] = await connection.cells("SELECT current_database(), current_setting('server_version_num')")
    if (Number(version) < 130_000) throw new SetupError({ fault: 'A sync needs PostgreSQL 13 or later.' })
    return new PostgresSource(`PostgreSQL database "${name}"`, connection, config, replication, notify)
  } catch (error) {
    await client.end()
    throw error instanceof SetupError ? error : cannotConnect('PostgreSQL', error)
  }
}

class PostgresSource implements ChangeSource<PostgresTable> {
  private feed: ReplicationFeed | undefined

  constructor(
    readonly database: string,
    private readonly connection: Connection,
    private readonly config: ClientConfig,
    private readonly replication: ReplicationDriver,
    private readonly notify: Notify,
  ) {}

  describe(name: string): Promise<PostgresTable> {
    return PostgresTable.describe(this.connection, name, this.database)
  }

  check(subscription: Subscription<PostgresTable>): Promise<Problem[]> {
    return findProblems(this.connection, subscription)
  }

  async holds({ name, watches }: Subscription<PostgresTable>, { order }: Position): Promise<boolean> {
    const slot = await this.slot(name)
    // A slot that is ahead of the checkpoint would silently start from there.
    if (!slot?.confirmed || slot.isLost || parseLsn(slot.confirmed) > order || parseLsn(slot.end) < order) return false
    return !(await new Publication(this.connection, name).needs(watches))
  }

  async follow(
    subscription: Subscription<PostgresTable>,
    from: Position | undefined,
    buffer: ChangeBuffer,
  ): Promise<Feed> {
    const { connection } = this
    const { name, watches } = subscription
    for (const [slot, size] of await connection.cells(IDLE_SLOTS_SQL, [name])) {
      this.notify(
        `Another sync is not running, and its slot holds ${size} of log. If it is not needed: SELECT pg_drop_replication_slot('${slot}');`,
      )
    }
    if (from) await this.awaitUnused(name)
    else {
      await this.dropSlot(name)
      // Before the slot, which reads the log by the catalogue as it was at the time.
      const needed = await new Publication(connection, name).needs(watches)
      if (needed) await connection.cells(needed.statement)
    }
    this.feed = new ReplicationFeed(this.replication, this.config, connection, subscription, buffer)
    await this.explainingDelay(
      'PostgreSQL makes the slot only when the transactions that are open have ended. Waiting for them.',
      this.feed.open(from),
    )
    return this.feed
  }

  /** A commit of our own, since the end of the log may be a record that nothing is about to flush. */
  async head(): Promise<bigint> {
    return parseLsn(await this.connection.value("SELECT pg_logical_emit_message(true, 'limber', '')"))
  }

  async remove(name: string): Promise<string[]> {
    const publication = new Publication(this.connection, name)
    return [
      ...((await this.dropSlot(name)) ? [`the replication slot ${name}`] : []),
      ...((await publication.drop(this.notify)) ? [`the publication ${publication.name}`] : []),
    ]
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.feed?.close(), this.connection.end()])
  }

  private async slot(name: string): Promise<Slot | undefined> {
    return (await this.connection.records<Slot>(SLOT_SQL, [name])).at(0)
  }

  private async dropSlot(name: string): Promise<boolean> {
    await this.awaitUnused(name)
    if (!(await this.slot(name))) return false
    await this.connection.cells('SELECT pg_drop_replication_slot($1)', [name])
    return true
  }

  /** The server takes a moment to notice that a reader was killed, or up to `wal_sender_timeout` if its machine was. */
  private awaitUnused(name: string): Promise<void> {
    const poll = async (): Promise<void> => {
      while ((await this.slot(name))?.reader) await sleep(50)
    }
    return this.explainingDelay(`The replication slot ${name} is in use. Waiting for its reader to end.`, poll())
  }

  private async explainingDelay(notice: string, work: Promise<void>): Promise<void> {
    const isLate = await Promise.race([work.then(() => false), sleep(NOTICE_AFTER_MS, true, { ref: false })])
    if (isLate) this.notify(notice)
    await work
  }
}
