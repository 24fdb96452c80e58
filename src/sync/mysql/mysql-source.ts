import type ZongJi from '@vlasky/zongji'
import type { Connection as Driver } from 'mysql2/promise'
import type { ChangeBuffer } from '../source/change-buffer.js'
import type { ChangeSource, Feed, Notify, Position, Problem, Subscription } from '../source/change-source.js'
import { loadDrivers } from '../source/drivers.js'
import { cannotConnect, codeOf, SetupError } from '../source/errors.js'
import { BinlogFeed } from './binlog-feed.js'
import { orderOf, placeOf, positionOf } from './binlog-position.js'
import { findProblems, hidesCascades } from './checks.js'
import { quoted } from './column-types.js'
import { Connection, optionsFor } from './connection.js'
import { MysqlTable } from './mysql-table.js'
import { visiblePlace } from './visibility.js'

/**
 * Whatever the server's defaults are, each read sees the latest commits, spells values as the binlog does, and finds
 * any key that a table can hold.
 */
const SESSION_SETTINGS =
  "SET time_zone = '+00:00', sql_mode = 'ALLOW_INVALID_DATES', autocommit = 1, sql_quote_show_create = 1"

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
    else await showGeneratedKeys(driver)
    const at = user.lastIndexOf('@')
    const connection = new Connection(driver, isMariaDb, accountOf(user.slice(0, at), user.slice(at + 1)))
    return new MysqlSource(connection, schema, () => new Reader(optionsFor(url)), notify)
  } catch (error) {
    driver.destroy()
    throw error
  }
}

/** Before 8.0.30, MySQL has neither such keys nor the setting. */
async function showGeneratedKeys(driver: Driver): Promise<void> {
  await driver.query('SET show_gipk_in_create_table_and_information_schema = ON').catch((error) => {
    if (codeOf(error) !== 'ER_UNKNOWN_SYSTEM_VARIABLE') throw error
  })
}

function refusalOf(error: Error): SetupError | undefined {
  if (codeOf(error) === 'PUBLIC_KEY_RETRIEVAL_NOT_ALLOWED') {
    return new SetupError({
      fault:
        'MySQL takes this password only over TLS, or encrypted with a key that it sends. Add ssl={} to the query of the URL for TLS, or allowPublicKeyRetrieval=true if you trust the network.',
    })
  }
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

  async check({ watches }: Subscription<MysqlTable>, isFirstRun: boolean): Promise<Problem[]> {
    const tables = watches.map(({ table }) => table)
    const cascading = tables.filter(({ hasCascades }) => isFirstRun && hasCascades)
    for (const { name } of cascading.length > 0 && (await hidesCascades(this.connection)) ? cascading : []) {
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
    this.feed = new BinlogFeed(this.newReader(), connection, watches, buffer, serverId, start, this.notify)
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
