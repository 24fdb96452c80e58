import { setTimeout as sleep } from 'node:timers/promises'
import type { ConnectionOptions, Connection as Driver } from 'mysql2/promise'
import type { Cells } from '../source/sql-page.js'

const GOODBYE_MS = 200
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/i

export function optionsFor(url: string): ConnectionOptions {
  // These are for the binlog's reader. Queries give only text.
  const exact = { dateStrings: true, timezone: 'Z', supportBigNumbers: true }
  return {
    uri: url,
    charset: 'utf8mb4',
    keepAliveInitialDelay: 10_000,
    maxPreparedStatements: 200,
    ...exact,
    ...keyRetrievalFor(url),
  }
}

/**
 * Without TLS, MySQL takes a password only if it is encrypted with the server's key. The driver will not ask for that
 * key, since someone on the way could answer with their own. On loopback there is no such way.
 */
function keyRetrievalFor(url: string): ConnectionOptions {
  if (!URL.canParse(url)) return {}
  const { hostname, searchParams } = new URL(url)
  return LOOPBACK.test(hostname) && !searchParams.has('allowPublicKeyRetrieval')
    ? { allowPublicKeyRetrieval: true }
    : {}
}

export class Connection {
  private readonly closed = new AbortController()

  /** @param account The user, as GRANT names it. */
  constructor(
    private readonly driver: Driver,
    readonly isMariaDb: boolean,
    readonly account: string,
  ) {}

  /** A prepared statement, so the values never pass through its text. */
  async cells(sql: string, values: string[] = []): Promise<Cells[]> {
    return (await this.unlessClosed(this.driver.execute({ sql, rowsAsArray: true }, values)))[0] as unknown as Cells[]
  }

  /** For the statements that cannot be prepared. */
  async show(sql: string, values?: (string | number)[]): Promise<string[][]> {
    const [rows] = await this.unlessClosed(this.driver.query({ sql, rowsAsArray: true }, values))
    return (rows as unknown[][]).map((row) => row.map(String))
  }

  /** The file, the position, and the databases that the binlog is limited to or leaves out. */
  async binlogStatus(): Promise<string[]> {
    // MySQL 8.4 has only the second name.
    return (
      await this.show('SHOW MASTER STATUS').catch((error) =>
        error.errno === 1064 ? this.show('SHOW BINARY LOG STATUS') : Promise.reject(error),
      )
    )[0]
  }

  async close(): Promise<void> {
    const goodbye = this.driver.end().catch(() => undefined)
    this.closed.abort(new Error('The connection is closed.'))
    await Promise.race([goodbye, sleep(GOODBYE_MS, undefined, { ref: false })])
    this.driver.destroy()
  }

  /** The driver never answers a query whose connection was destroyed. */
  private unlessClosed<Result>(work: Promise<Result>): Promise<Result> {
    const { signal } = this.closed
    return new Promise((resolve, reject) => {
      const abandon = (): void => reject(signal.reason)
      signal.addEventListener('abort', abandon)
      work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abandon))
    })
  }
}
