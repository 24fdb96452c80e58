import type { ForeignKey, Page, RowQuery, Table } from '../source/change-source.js'
import { codeOf, noSuchTable, SetupError } from '../source/errors.js'
import { partsOf } from '../source/row-ids.js'
import { type Cells, columnNamed, type SqlColumn, SqlProjection } from '../source/sql-page.js'
import { type CatalogueColumn, columnOf } from './column-types.js'
import { type Connection, quoted } from './connection.js'

interface Description {
  readonly oid: number
  readonly schema: string
  readonly name: string
  readonly kind: string
  readonly key: string[]
  readonly columns: CatalogueColumn[]
  readonly foreignKeys: ForeignKey[]
  readonly files: string
  readonly estimatedRows: number
}

/** The names of the columns that an array of their numbers lists, in its order. */
export function columnNamesSql(table: string, numbers: string): string {
  return `ARRAY(SELECT attname FROM unnest(${numbers}) WITH ORDINALITY listed(number, place)
    JOIN pg_attribute ON attrelid = ${table} AND attnum = number ORDER BY place)`
}

/** The table itself, or its partitions. */
export const LEAVES_SQL = `SELECT * FROM pg_class WHERE relkind <> 'p'
  AND oid = ANY(c.oid || ARRAY(SELECT relid::oid FROM pg_partition_tree(c.oid)))`

const COLUMNS_SQL = `
  WITH RECURSIVE chain(number, type, depth, is_array) AS (
    SELECT attnum, atttypid, 0, false FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped
    UNION ALL
    SELECT number, CASE typtype WHEN 'd' THEN typbasetype ELSE typelem END, depth + 1, is_array OR typtype <> 'd'
    FROM chain JOIN pg_type ON oid = type WHERE typtype = 'd' OR typcategory = 'A'
  )
  SELECT DISTINCT ON (number) attname AS name, format_type(atttypid, atttypmod) AS type, typname AS base,
    (SELECT nspname FROM pg_namespace WHERE oid = typnamespace) AS "baseSchema",
    typtype = 'c' AS "isComposite", is_array AS "isArray"
  FROM chain JOIN pg_type t ON t.oid = type JOIN pg_attribute ON attrelid = c.oid AND attnum = number
  ORDER BY number, depth DESC`

const FOREIGN_KEYS_SQL = `
  SELECT ${columnNamesSql('conrelid', 'conkey')} AS columns, ${columnNamesSql('confrelid', 'confkey')} AS referenced,
    nspname || '.' || relname AS table
  FROM pg_constraint JOIN pg_class f ON f.oid = confrelid JOIN pg_namespace fn ON fn.oid = f.relnamespace
  WHERE conrelid = c.oid AND contype = 'f' ORDER BY conname`

const DESCRIBE_SQL = `
  SELECT c.oid::int8, nspname AS schema, relname AS name, relkind AS kind,
    ${columnNamesSql('c.oid', "(SELECT conkey FROM pg_constraint WHERE conrelid = c.oid AND contype = 'p')")} AS key,
    ARRAY(SELECT row_to_json(one) FROM (${COLUMNS_SQL}) one) AS columns,
    ARRAY(SELECT row_to_json(one) FROM (${FOREIGN_KEYS_SQL}) one) AS "foreignKeys",
    (SELECT string_agg(relfilenode::text, ',' ORDER BY oid) FROM (${LEAVES_SQL}) leaf) AS files,
    (SELECT coalesce(sum(greatest(reltuples, 0)), 0)::int8 FROM (${LEAVES_SQL}) leaf) AS "estimatedRows"
  FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
  WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND (relname = $1 AND pg_table_is_visible(c.oid) OR nspname = $2 AND relname = $3)
  ORDER BY relname = $1 DESC`

const TABLES_SQL = `
  SELECT CASE WHEN pg_table_is_visible(c.oid) THEN relname::text ELSE nspname || '.' || relname END
  FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
  WHERE relkind IN ('r', 'p') AND NOT relispartition AND nspname !~ '^(pg_|information_schema$)' ORDER BY 1`

export class PostgresTable implements Table {
  readonly oid: number
  readonly schema: string
  readonly name: string
  /** Quoted, for a statement. */
  readonly sqlName: string
  /** Without the tables that inherit from it, whose keys may repeat its own. */
  readonly sqlRows: string
  readonly key: readonly string[]
  readonly columns: readonly SqlColumn[]
  readonly foreignKeys: readonly ForeignKey[]
  /** Its files, which are new after a rewrite by ALTER TABLE, and after a partition was attached, detached or emptied. */
  readonly revision: string
  readonly estimatedRows: number

  private constructor(
    private readonly connection: Connection,
    description: Description,
  ) {
    const { schema, name, kind } = description
    this.oid = description.oid
    this.schema = schema
    this.name = `${schema}.${name}`
    this.sqlName = `${quoted(schema)}.${quoted(name)}`
    this.sqlRows = kind === 'p' ? this.sqlName : `ONLY ${this.sqlName}`
    this.key = description.key
    this.columns = description.columns.map(columnOf)
    this.foreignKeys = description.foreignKeys
    this.revision = description.files
    this.estimatedRows = description.estimatedRows
  }

  static async describe(connection: Connection, name: string, database: string): Promise<PostgresTable> {
    const [schema, ...rest] = name.split('.')
    const [description] = await connection.records<Description>(DESCRIBE_SQL, [name, schema, rest.join('.')])
    if (!description) {
      throw new SetupError({ fault: noSuchTable(name, database, (await connection.cells(TABLES_SQL)).map(String)) })
    }
    const table = new PostgresTable(connection, description)
    if (!'rp'.includes(description.kind)) {
      throw new SetupError({
        fault: `${table.name} is a view or a foreign table, and has no log. Sync the tables behind it.`,
      })
    }
    if (table.key.length === 0) {
      // Publishing it would make the application's own updates and deletes fail.
      const column = table.columns.some((one) => one.name === 'id') ? 'row_id' : 'id'
      throw new SetupError({
        fault: `${table.name} has no primary key. Declare one on columns that it has, or add one:`,
        fix: `ALTER TABLE ${table.sqlName} ADD COLUMN ${column} bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY;`,
      })
    }
    return table
  }

  async read(query: RowQuery): Promise<Page> {
    const projection = new SqlProjection(this.columns, this.key, query.selection)
    try {
      return projection.pageOf(await this.select(projection, query))
    } catch (error) {
      const { match } = query
      if (!match || !isBadValue(error)) throw error
      const ids = await this.validIds(match.columns, match.ids)
      return projection.pageOf(await this.select(projection, { ...query, match: { ...match, ids } }))
    }
  }

  private select({ sql }: { sql: string }, { match, after, limit }: Omit<RowQuery, 'selection'>): Promise<Cells[]> {
    const values: unknown[] = []
    const bind = (value: unknown): string => `$${values.push(value)}`
    const listed = (names: readonly string[]): string => names.map((name) => `t.${quoted(name)}`).join(', ')
    const conditions = ['true']
    if (match?.columns.length === 1) conditions.push(`${listed(match.columns)} = ANY(${bind(match.ids)})`)
    else if (match) {
      const tuples = match.ids.map((id) => partsOf(id, match.columns.length)).filter((parts) => parts !== undefined)
      const lists = match.columns.map(
        (name, place) =>
          `unnest(${bind(tuples.map((parts) => parts[place]))}::text[])::${columnNamed(this.columns, name).type}`,
      )
      conditions.push(`(${listed(match.columns)}) IN (SELECT ${lists.join(', ')})`)
    }
    if (after !== undefined) conditions.push(`(${listed(this.key)}) > (${partsOf(after, this.key.length)?.map(bind)})`)
    const order = `ORDER BY ${listed(this.key)} LIMIT ${bind(limit)}`
    return this.connection.cells(
      `SELECT ${sql} FROM ${this.sqlRows} t WHERE ${conditions.join(' AND ')} ${order}`,
      values,
    )
  }

  /** Only the server knows what its types take, and it names no more than the first fault. */
  private async validIds(columns: readonly string[], ids: readonly string[]): Promise<readonly string[]> {
    try {
      await this.select({ sql: '' }, { match: { columns, ids }, after: undefined, limit: 1 })
      return ids
    } catch (error) {
      if (!isBadValue(error)) throw error
      if (ids.length === 1) return []
      const half = ids.length >> 1
      return [...(await this.validIds(columns, ids.slice(0, half))), ...(await this.validIds(columns, ids.slice(half)))]
    }
  }
}

/** A data exception, or the check of a domain. */
function isBadValue(error: unknown): boolean {
  return /^(22...|23514)$/.test(String(codeOf(error)))
}
