import type { Problem } from '../source/change-source.js'
import type { Connection } from './connection.js'
import type { MysqlTable } from './mysql-table.js'

/**
 * Without the metadata, rows from before an ALTER TABLE would be read by the columns from after it. The last two are
 * MySQL's own, and make events that the driver cannot read.
 */
const SETTINGS: Readonly<Record<string, string>> = {
  binlog_format: 'ROW',
  binlog_row_image: 'FULL',
  binlog_row_metadata: 'FULL',
  binlog_row_value_options: '',
  binlog_transaction_compression: 'OFF',
}

export async function findProblems(connection: Connection, tables: readonly MysqlTable[]): Promise<Problem[]> {
  const names = ['log_bin', ...Object.keys(SETTINGS)].map((name) => `'${name}'`)
  const rows = await connection.show(`SHOW GLOBAL VARIABLES WHERE Variable_name IN (${names})`)
  const actual = new Map(rows.map(([name, value]) => [name, value]))
  if (!actual.has('binlog_row_metadata')) return [{ fault: 'A sync needs MySQL 8.0.17, MariaDB 10.5, or later.' }]

  const hasLog = actual.get('log_bin') === 'ON'
  const rights = await rightsProblems(connection)
  return [
    ...(hasLog
      ? []
      : [
          {
            fault:
              "The binlog is off. Put this under [mysqld] in the server's my.cnf, in place of any skip-log-bin or disable-log-bin, and restart it:",
            fix: 'log_bin = binlog',
          },
        ]),
    ...settingProblems(actual, connection.isMariaDb),
    ...rights,
    ...(hasLog && rights.length === 0 ? await filterProblems(connection, tables) : []),
  ]
}

/** From 9.6 on, MySQL runs cascades above InnoDB and logs their rows, unless it is told not to. */
export async function hidesCascades(connection: Connection): Promise<boolean> {
  const [native] = await connection.show("SHOW GLOBAL VARIABLES LIKE 'innodb_native_foreign_keys'")
  return native?.[1] !== 'OFF'
}

function settingProblems(actual: ReadonlyMap<string, string>, isMariaDb: boolean): Problem[] {
  const wrong = Object.entries(SETTINGS).filter(([name, wanted]) => (actual.get(name) ?? wanted) !== wanted)
  return wrong.map(([name, wanted]) => ({
    fault: `${name} is ${actual.get(name)}. Run this${isMariaDb ? ', and set it in my.cnf too, so that it outlasts a restart' : ''}:`,
    fix: `SET ${isMariaDb ? 'GLOBAL' : 'PERSIST'} ${name} = '${wanted}';`,
  }))
}

async function rightsProblems(connection: Connection): Promise<Problem[]> {
  const grants = (await connection.show('SHOW GRANTS'))
    .map(([grant]) => /^GRANT (.*?) ON \*\.\* TO /.exec(grant)?.[1])
    .join()
  if (/ALL PRIVILEGES/.test(grants)) return []
  if (/REPLICATION (SLAVE|REPLICA)(,|$)/.test(grants) && /REPLICATION CLIENT|BINLOG MONITOR/.test(grants)) return []
  const { account } = connection
  return [
    {
      fault: `${account} may not read the binlog:`,
      fix: `GRANT REPLICATION SLAVE, REPLICATION CLIENT ON *.* TO ${account};`,
    },
  ]
}

async function filterProblems(connection: Connection, tables: readonly MysqlTable[]): Promise<Problem[]> {
  const [, , only, ignored] = await connection.binlogStatus()
  return [...new Set(tables.map(({ schema }) => schema))].flatMap((schema): Problem[] => {
    const fault = `The binlog leaves out the database "${schema}".`
    if (only !== '') {
      return only.split(',').includes(schema)
        ? []
        : [{ fault: `${fault} Add this to my.cnf, and restart:`, fix: `binlog_do_db = ${schema}` }]
    }
    return ignored.split(',').includes(schema)
      ? [{ fault: `${fault} Take its binlog_ignore_db out of my.cnf, and restart.` }]
      : []
  })
}
