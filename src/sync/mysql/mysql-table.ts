import type { ForeignKey, Match, Page, RowQuery, Table } from '../source/change-source.js'
import { codeOf, noSuchTable, SetupError } from '../source/errors.js'
import { partsOf } from '../source/row-ids.js'
import { columnNamed, SqlProjection } from '../source/sql-page.js'
import { columnOf, type MysqlColumn, quoted, UNSIGNED_PLACEHOLDER } from './column-types.js'
import type { Connection } from './connection.js'

const ONE_TABLE = 'WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ?'
const TABLE_SQL = `SELECT TABLE_SCHEMA, TABLE_NAME, TABLE_TYPE, TABLE_ROWS FROM information_schema.TABLES ${ONE_TABLE}`
const TABLES_SQL = `SELECT TABLE_NAME FROM information_schema.TABLES WHERE TABLE_SCHEMA = ? AND TABLE_TYPE <> 'VIEW' ORDER BY 1`
const COLUMNS_SQL = `SELECT COLUMN_NAME, DATA_TYPE, COLUMN_TYPE, CHARACTER_SET_NAME, COLLATION_NAME
  FROM information_schema.COLUMNS ${ONE_TABLE} ORDER BY ORDINAL_POSITION`
const KEYS_SQL = `SELECT CONSTRAINT_NAME, COLUMN_NAME, REFERENCED_TABLE_SCHEMA, REFERENCED_TABLE_NAME, REFERENCED_COLUMN_NAME
  FROM information_schema.KEY_COLUMN_USAGE ${ONE_TABLE} ORDER BY CONSTRAINT_NAME, ORDINAL_POSITION`

export class MysqlTable implements Table {
  readonly name: string
  readonly sqlName: string
  /** The binlog has every statement that changes a table. */
  readonly revision = ''
  key: readonly string[] = []
  columns: readonly MysqlColumn[] = []
  foreignKeys: readonly ForeignKey[] = []
  /** A foreign key changes its rows, which most servers leave out of the binlog. */
  hasCascades = false

  private constructor(
    private readonly connection: Connection,
    readonly schema: string,
    readonly ownName: string,
    readonly estimatedRows: number,
  ) {
    this.name = `${schema}.${ownName}`
    this.sqlName = `${quoted(schema)}.${quoted(ownName)}`
  }

  static async describe(connection: Connection, name: string, defaultSchema: string): Promise<MysqlTable> {
    const [schema, ...rest] = name.split('.')
    const qualified = rest.length > 0 ? [schema, rest.join('.')] : [defaultSchema, name]
    const [found] = [
      ...(await connection.cells(TABLE_SQL, [defaultSchema, name])),
      ...(rest.length > 0 ? await connection.cells(TABLE_SQL, qualified) : []),
    ]
    if (!found) {
      const others = (await connection.cells(TABLES_SQL, [defaultSchema])).map(String)
      throw new SetupError({
        fault: `${noSuchTable(name, `MySQL database "${defaultSchema}"`, others)} If it is only hidden from this user:`,
        fix: `GRANT SELECT ON ${qualified.map(quoted).join('.')} TO ${connection.account};`,
      })
    }
    const table = new MysqlTable(connection, String(found[0]), String(found[1]), Number(found[3]))
    if (found[2] === 'VIEW')
      throw new SetupError({ fault: `${table.name} is a view, and has no log. Sync the tables behind it.` })
    await table.readColumns()
    await table.readKeys()
    return table
  }

  async read({ selection, match, after, limit }: RowQuery): Promise<Page> {
    const projection = new SqlProjection(this.columns, this.key, selection)
    const values: string[] = []
    const conditions = [
      match ? this.matching(match, values) : 'TRUE',
      after === undefined ? 'TRUE' : this.following(after, values),
    ]
    const order = this.key.map((name) => `t.${quoted(name)}`).join(', ')
    const sql = `SELECT ${projection.sql} FROM ${this.sqlName} t WHERE ${conditions.join(' AND ')} ORDER BY ${order} LIMIT ?`
    return projection.pageOf(await this.connection.cells(sql, [...values, String(limit)]))
  }

  private matching({ columns: names, ids }: Match, values: string[]): string {
    const columns = names.map((name) => columnNamed(this.columns, name))
    const tuples = ids.map((id) => partsOf(id, names.length)).filter((parts) => parts !== undefined)
    if (tuples.length === 0) return 'FALSE'
    // The last is repeated up to a power of two, so that few statements have to be prepared.
    const padded = Array.from(
      { length: 2 ** Math.ceil(Math.log2(tuples.length)) },
      (_, place) => tuples[Math.min(place, tuples.length - 1)],
    )
    values.push(...padded.flat())
    if (columns.length === 1 && !columns[0].failsInLists)
      return `t.${quoted(names[0])} IN (${padded.map(() => columns[0].placeholder)})`
    const one = columns.map(({ name, placeholder }) => `t.${quoted(name)} = ${placeholder}`).join(' AND ')
    return `(${padded.map(() => one).join(' OR ')})`
  }

  /** Spelt out, since a comparison of whole rows does not use the index. */
  private following(id: string, values: string[]): string {
    const parts = partsOf(id, this.key.length) as string[]
    const compare = (place: number, operator: string): string => {
      const { name, placeholder, rankOf } = columnNamed(this.columns, this.key[place])
      values.push(rankOf?.(parts[place]) ?? parts[place])
      return `t.${quoted(name)} ${operator} ${rankOf ? UNSIGNED_PLACEHOLDER : placeholder}`
    }
    const ways = parts.map((_, last) =>
      parts
        .slice(0, last + 1)
        .map((_, place) => compare(place, place < last ? '=' : '>'))
        .join(' AND '),
    )
    return `(${ways.join(' OR ')})`
  }

  private async readColumns(): Promise<void> {
    const definition = await this.definition()
    const rows = (await this.connection.cells(COLUMNS_SQL, [this.schema, this.ownName])) as string[][]
    this.hasCascades = /ON (DELETE|UPDATE) (CASCADE|SET NULL)/.test(definition)
    this.columns = rows.map(([name, base, type, charset, collation]) => {
      // MariaDB's JSON is text with a check.
      const isJson = base === 'json' || definition.includes(`CHECK (json_valid(${quoted(name)}))`)
      return columnOf({ name, base: String(base), type: isJson ? 'json' : String(type), charset, collation, isJson })
    })
  }

  private async definition(): Promise<string> {
    try {
      await this.connection.show(`SELECT 1 FROM ${this.sqlName} LIMIT 0`)
      return (await this.connection.show(`SHOW CREATE TABLE ${this.sqlName}`))[0][1]
    } catch (error) {
      if (!/^ER_(TABLE|COLUMN)ACCESS_DENIED_ERROR$/.test(String(codeOf(error)))) throw error
      const { account } = this.connection
      throw new SetupError({
        fault: `${account} may not read ${this.name}:`,
        fix: `GRANT SELECT ON ${this.sqlName} TO ${account};`,
      })
    }
  }

  private async readKeys(): Promise<void> {
    const rows = (await this.connection.cells(KEYS_SQL, [this.schema, this.ownName])) as string[][]
    const isColumn = (name: string): boolean => this.columns.some((column) => column.name === name)
    this.key = rows.filter(([constraint, name]) => constraint === 'PRIMARY' && isColumn(name)).map(([, name]) => name)
    if (this.key.length === 0) {
      throw new SetupError({
        fault: `${this.name} has no primary key. Declare one on columns that it has, or add one:`,
        fix: `ALTER TABLE ${this.sqlName} ADD COLUMN ${isColumn('id') ? 'row_id' : 'id'} BIGINT AUTO_INCREMENT PRIMARY KEY;`,
      })
    }
    const references = rows.filter(([, , schema]) => schema !== null)
    this.foreignKeys = [...new Set(references.map(([constraint]) => constraint))].map((constraint) => {
      const parts = references.filter(([name]) => name === constraint)
      return {
        table: `${parts[0][2]}.${parts[0][3]}`,
        columns: parts.map((part) => part[1]),
        referenced: parts.map((part) => part[4]),
      }
    })
  }
}
