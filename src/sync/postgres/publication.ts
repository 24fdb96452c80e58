import type { Notify, Watch } from '../source/change-source.js'
import { type Connection, quoted } from './connection.js'
import type { PostgresTable } from './postgres-table.js'

const STATE_SQL = `
  SELECT pg_has_role(pubowner, 'USAGE') AS "isOwn", pubinsert AND pubupdate AND pubdelete AND pubtruncate AS "isWhole",
    ARRAY(SELECT prrelid::int8 FROM pg_publication_rel WHERE prpubid = p.oid) AS tables
  FROM pg_publication p WHERE pubname = $1`

/** The list of tables that the server sends. The syncs of the same tables share one, whatever their targets. */
export class Publication {
  readonly name: string

  constructor(
    private readonly connection: Connection,
    slot: string,
  ) {
    this.name = slot.slice(0, slot.lastIndexOf('_'))
  }

  /** What must be run before it sends every change to these tables, if anything. */
  async needs(
    watches: readonly Watch<PostgresTable>[],
  ): Promise<{ statement: string; tables: PostgresTable[] } | undefined> {
    const state = await this.state()
    const name = quoted(this.name)
    const tables = watches.map(({ table }) => table).filter(({ oid }) => !state?.tables.includes(oid))
    const list = tables.map(({ sqlRows }) => sqlRows).join(', ')
    if (state) {
      const statements = [
        ...(tables.length > 0 ? [`ALTER PUBLICATION ${name} ADD TABLE ${list}`] : []),
        ...(state.isWhole ? [] : [`ALTER PUBLICATION ${name} SET (publish = 'insert, update, delete, truncate')`]),
      ]
      return statements.length > 0 ? { statement: statements.join('; '), tables } : undefined
    }
    // From 18 on, a table with a generated column in its identity refuses updates unless that column is published.
    const hasGenerated = Number(await this.connection.value('SHOW server_version_num')) >= 180_000
    const options = `publish_via_partition_root = true${hasGenerated ? ', publish_generated_columns = stored' : ''}`
    return { statement: `CREATE PUBLICATION ${name} FOR TABLE ${list} WITH (${options})`, tables }
  }

  /** Unless another sync uses it. If someone else made it, they are asked to. */
  async drop(notify: Notify): Promise<boolean> {
    const sharers = await this.connection.cells(
      'SELECT FROM pg_replication_slots WHERE starts_with(slot_name::text, $1) AND database = current_database()',
      [`${this.name}_`],
    )
    const state = await this.state()
    if (sharers.length > 0 || !state) return false
    const statement = `DROP PUBLICATION IF EXISTS ${quoted(this.name)}`
    if (state.isOwn) await this.connection.cells(statement)
    else notify(`Another role owns the publication ${this.name}, so it stays. As its owner, run:\n  ${statement};`)
    return state.isOwn
  }

  private async state() {
    return (
      await this.connection.records<{ isOwn: boolean; isWhole: boolean; tables: number[] }>(STATE_SQL, [this.name])
    ).at(0)
  }
}
