// The watched columns of the binlog's rows, spelt as reads of the table spell them.
import type { RowData, default as ZongJi } from '@vlasky/zongji'
import type { KeyValues, Watch } from '../source/change-source.js'
import { columnNamed } from '../source/sql-page.js'
import { setField } from '../source/values.js'
import type { MysqlTable } from './mysql-table.js'

/** VARCHAR and CHAR, as which MariaDB also logs UUID, INET4 and INET6. */
const STRING_TYPES = [15, 254]

/**
 * The binlog does not tell UUID from BINARY(16), and the driver gives MariaDB's columns the wrong character sets
 * after a geometry. Neither changes how long a value is, so the keys can be read by the catalogue's word.
 */
export function correctColumns(
  { columns = [], columnSchemas }: ZongJi['tableMap'][number],
  { table, columns: watched }: Watch<MysqlTable>,
): void {
  for (const [place, logged] of columns.entries()) {
    if (!watched.includes(logged.name) || !STRING_TYPES.includes(logged.type)) continue
    const { type, charset } = columnNamed(table.columns, logged.name)
    logged.charset = charset
    columnSchemas[place].COLUMN_TYPE = type
  }
}

/** Undefined if the rows lack a key, as do those from before it was renamed. */
export function keysIn(rows: readonly RowData[], { table, columns }: Watch<MysqlTable>): KeyValues[] | undefined {
  const images: KeyValues[] = []
  for (const row of rows) {
    const image: KeyValues = {}
    for (const name of columns) {
      const value = row[name]
      if (value === undefined) return undefined
      setField(image, name, value === null ? null : columnNamed(table.columns, name).keyFromLog(value))
    }
    images.push(image)
  }
  return images
}
