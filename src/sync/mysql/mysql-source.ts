import type ZongJi from '@vlasky/zongji'
import type { ChangeBuffer } from '../source/change-buffer.js'
import type { ChangeSource, Feed, Notify, Position, Problem, Subscription } from '../source/change-source.js'
import { loadDrivers } from '../source/drivers.js'
import { cannotConnect, codeOf, SetupError } from '../source/errors.js'
import { BinlogFeed } from './binlog-feed.js'
import { orderOf, placeOf, positionOf } from './binlog-position.js'
import { findProblems } from './checks.js'
import { quoted } from './column-types.js'
import { Connection, optionsFor } from './connection.js'
import { MysqlTable } from './mysql-table.js'
import { visiblePlace } from './visibility.js'

/** Whatever the server's defaults are, each read sees the latest commits and spells values as the binlog does. */
const SESSION_SETTINGS = "SET time_zone = '+00:00', sql_mode = '', autocommit = 1, sql_quote_show_create = 1"

export async function openMysql(url: string, notify: Notify): Promise<ChangeSource> {
  const loading = Promise.all([import('mysql2/promise'), import('@vlasky/zongji')])
  const [mysql, { default: Reader }] = await loadDrivers('MySQL or MariaDB', 'mysql2 @vlasky/zongji', loading)
  const driver = await mysql.createConnection(optionsFor(url)).catch((error) => {
    throw refusalOf(error) ?? cannotConnect('MySQL', error)
  })
  // A connection that breaks while idle fails its next query.
  driver.on('error', () => undefined)
  try {
    await driver.query(SESSION_SETTINGS)
    await driver.query('SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED')
    const [rows] = await driver.query({ sql: 'SELECT DATABASE(), VERSION(), CURRENT_USER()', rowsAsArray: true })
    const [[schema, version, user]] = rows as unknown as string[][]
    const isMariaDb = version.includes('MariaDB')
    // It would turn a long list of keys into a join, and may scan the table for that.
    if (isMariaDb) await driver.query('SET in_predicate_conversion_threshold = 0')
    const at = user.lastIndexOf('@')
    const connection = new Connection(driver, isMariaDb, accountOf(user.slice(0, at), user.slice(at + 1)))
    return new MysqlSource(connection, schema, () => new Reader(optionsFor(url)), notify)
  } catch (error) {
    driver.destroy()
    throw error
  }
}

function refusalOf(error: Error): SetupError | undefined {
  const [, user, host, schema] = /user '(.*)'@'(.*)' to database '(.*)'/.exec(error.message) ?? []
  if (codeOf(error) !== 'ER_DBACCESS_DENIED_ERROR' || schema === undefined) return undefined
  const account = accountOf(user, host)
  return new SetupError({
    fault: `${account} may not use the database "${schema}":`,
    fix: `GRANT SELECT ON ${quoted(schema)}.* TO ${account};`,
  })
}

function accountOf(user: string, host: string): string {
  return `${quoted(user)}@${quoted(host)}`
}

class MysqlSource implements ChangeSource<MysqlTable> {
  readonly database: string
  private feed: BinlogFeed | undefined

  constructor(
    private readonly connection: Connection,
    private readonly schema: string,
    private readonly newReader: () => ZongJi,
    private readonly notify: Notify,
  ) {
    this.database = `MySQL database "${schema}"`
  }

  describe(name: string): Promise<MysqlTable> {
    return MysqlTable.describe(this.connection, name, this.schema)
  }

  check({ watches }: Subscription<MysqlTable>, isFirstRun: boolean): Promise<Problem[]> {
    const tables = watches.map(({ table }) => table)
    for (const { name } of tables.filter(({ hasCascades }) => isFirstRun && hasCascades)) {
      this.notify(
        `${name} has a foreign key that cascades, and the binlog does not show the rows that it changes. Run --repair to bring those over.`,
      )
    }
    return findProblems(this.connection, tables)
  }

  async holds(_subscription: Subscription<MysqlTable>, position: Position): Promise<boolean> {
    const { file, offset } = placeOf(position)
    return (await this.connection.show('SHOW BINARY LOGS')).some(
      ([name, size]) => name === file && Number(size) >= offset,
    )
  }

  async follow({ watches }: Subscription<MysqlTable>, from: Position | undefined, buffer: ChangeBuffer): Promise<Feed> {
    const { connection } = this
    const start = from ?? positionOf(await visiblePlace(connection))
    const [[serverId]] = await connection.show('SELECT @@server_id')
    this.feed = new BinlogFeed(this.newReader(), connection, watches, buffer, serverId, start)
    await this.feed.open()
    return this.feed
  }

  async head(): Promise<bigint> {
    const [file, offset] = await this.connection.binlogStatus()
    return orderOf({ file, offset: Number(offset) })
  }

  async remove(): Promise<string[]> {
    return []
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.feed?.close(), this.connection.close()])
  }
}
