import type { Problem, Subscription, Watch } from '../source/change-source.js'
import { type Connection, quoted } from './connection.js'
import { columnNamesSql, LEAVES_SQL, type PostgresTable } from './postgres-table.js'
import { Publication } from './publication.js'

interface Server {
  readonly version: number
  readonly role: string
  readonly database: string
  readonly isStandby: boolean
  readonly walLevel: string
  readonly standbyNames: string
  readonly mayReplicate: boolean
  readonly isOnRds: boolean
  readonly mayCreate: boolean
  readonly slots: number
  readonly otherSlots: number
  readonly senders: number
}

interface Rights {
  readonly mayUseSchema: boolean
  readonly maySelect: boolean
  readonly hasRowSecurity: boolean
  readonly isOwner: boolean
}

interface Leaf {
  readonly sqlName: string
  readonly isLogged: boolean
  readonly isFull: boolean
  /** The columns whose old values the log has, unless it has all. */
  readonly identity: string[]
  readonly stored: string[]
  readonly virtual: string[]
}

const SERVER_SQL = `
  SELECT current_setting('server_version_num')::int AS version, current_user AS role, current_database() AS database,
    pg_is_in_recovery() AS "isStandby", current_setting('wal_level') AS "walLevel",
    current_setting('synchronous_standby_names') AS "standbyNames",
    rolsuper OR rolreplication OR coalesce(pg_has_role(to_regrole('rds_replication'), 'member'), false) AS "mayReplicate",
    to_regrole('rds_replication') IS NOT NULL AS "isOnRds", has_database_privilege(current_database(), 'CREATE') AS "mayCreate",
    current_setting('max_replication_slots')::int AS slots, current_setting('max_wal_senders')::int AS senders,
    (SELECT count(*) FROM pg_replication_slots WHERE slot_name <> $1) AS "otherSlots"
  FROM pg_roles WHERE rolname = current_user`

const RIGHTS_SQL = `
  SELECT has_schema_privilege(relnamespace, 'USAGE') AS "mayUseSchema", has_any_column_privilege(oid, 'SELECT') AS "maySelect",
    row_security_active(oid) AS "hasRowSecurity", pg_has_role(relowner, 'USAGE') AS "isOwner"
  FROM pg_class WHERE oid = $1`

const IDENTITY_SQL = `(SELECT (indkey::int2[])[0:indnkeyatts - 1] FROM pg_index WHERE indrelid = leaf.oid AND indimmediate
  AND CASE leaf.relreplident WHEN 'd' THEN indisprimary WHEN 'i' THEN indisreplident END)`

const LEAF_SQL = `
  SELECT format('%I.%I', nspname, leaf.relname) AS "sqlName", leaf.relpersistence = 'p' AS "isLogged",
    leaf.relreplident = 'f' AS "isFull", ${columnNamesSql('leaf.oid', IDENTITY_SQL)} AS identity,
    ARRAY(SELECT attname FROM pg_attribute WHERE attrelid = leaf.oid AND attgenerated = 's') AS stored,
    ARRAY(SELECT attname FROM pg_attribute WHERE attrelid = leaf.oid AND attgenerated = 'v') AS virtual
  FROM pg_class c, LATERAL (${LEAVES_SQL} UNION ALL SELECT c.* WHERE c.relkind = 'p') leaf
  JOIN pg_namespace n ON n.oid = leaf.relnamespace WHERE c.oid = $1`

export async function findProblems(
  connection: Connection,
  subscription: Subscription<PostgresTable>,
): Promise<Problem[]> {
  const [server] = await connection.records<Server>(SERVER_SQL, [subscription.name])
  const problems = serverProblems(server)
  const notOwned: PostgresTable[] = []
  for (const watch of subscription.watches) {
    const { table } = watch
    const [rights] = await connection.records<Rights>(RIGHTS_SQL, [table.oid])
    const leaves = await connection.records<Leaf>(LEAF_SQL, [table.oid])
    problems.push(
      ...rightsProblems(server, table, rights),
      ...leaves.flatMap((leaf) => logProblems(server, watch, leaf)),
    )
    if (!rights.isOwner) notOwned.push(table)
  }
  const needed = await new Publication(connection, subscription.name).needs(subscription.watches)
  if (needed && !(server.mayCreate && needed.tables.every((table) => !notOwned.includes(table)))) {
    problems.push({
      fault: `The role "${server.role}" may not publish the tables. As their owner, run:`,
      fix: `${needed.statement};`,
    })
  }
  return problems
}

function serverProblems(server: Server): Problem[] {
  const { role, walLevel, slots, otherSlots } = server
  const setting = (fault: string, assignment: string): Problem => ({
    fault: `${fault}. Run this, and restart PostgreSQL:`,
    fix: `ALTER SYSTEM SET ${assignment};`,
  })
  const found = [
    server.isStandby && { fault: 'This server is a standby. Give the URL of the primary.' },
    walLevel !== 'logical' && setting(`wal_level is ${walLevel}, and must be logical`, 'wal_level = logical'),
    otherSlots >= slots && setting(`All ${slots} replication slots are taken`, `max_replication_slots = ${slots + 10}`),
    server.senders === 0 && setting('max_wal_senders is 0', 'max_wal_senders = 10'),
    server.standbyNames.includes('*') && {
      fault:
        "synchronous_standby_names has *, so the application's commits could come to wait for the sync. Name the standbys instead:",
      fix: "ALTER SYSTEM SET synchronous_standby_names = 'your_standby'; SELECT pg_reload_conf();",
    },
    !server.mayReplicate && {
      fault: `The role "${role}" may not read the log:`,
      fix: server.isOnRds
        ? `GRANT rds_replication TO ${quoted(role)};`
        : `ALTER ROLE ${quoted(role)} WITH REPLICATION;`,
    },
  ]
  return found.filter((problem) => problem !== false)
}

function rightsProblems({ role }: Server, table: PostgresTable, rights: Rights): Problem[] {
  const found = [
    !rights.mayUseSchema && {
      fault: `The role "${role}" may not use the schema "${table.schema}":`,
      fix: `GRANT USAGE ON SCHEMA ${quoted(table.schema)} TO ${quoted(role)};`,
    },
    !rights.maySelect && {
      fault: `The role "${role}" may not read ${table.name}:`,
      fix: `GRANT SELECT ON ${table.sqlName} TO ${quoted(role)};`,
    },
    rights.hasRowSecurity && {
      fault: `Row security may hide rows of ${table.name} from the role "${role}":`,
      fix: `ALTER ROLE ${quoted(role)} WITH BYPASSRLS;`,
    },
  ]
  return found.filter((problem) => problem !== false)
}

/** A published table whose identity the log cannot give refuses the application's own updates and deletes. */
function logProblems({ version }: Server, { columns }: Watch, leaf: Leaf): Problem[] {
  const { sqlName, isFull, identity, virtual } = leaf
  if (!leaf.isLogged) return [{ fault: `${sqlName} is unlogged:`, fix: `ALTER TABLE ${sqlName} SET LOGGED;` }]
  const generated = columns.find((name) => virtual.includes(name) || (version < 180_000 && leaf.stored.includes(name)))
  if (generated)
    return [{ fault: `The log leaves out the generated column "${generated}" of ${sqlName}, so it cannot be a key.` }]
  const lacking = isFull ? [] : columns.filter((name) => !identity.includes(name))
  if ((isFull || lacking.length > 0) && virtual.length > 0) {
    return [
      {
        fault: `${sqlName} has a virtual column, so it cannot be published with all old values. Make a unique index that has ${columns.join(', ')} its replica identity.`,
      },
    ]
  }
  if (lacking.length === 0) return []
  return [
    {
      fault: `The log does not say what ${lacking.join(', ')} was in a changed row of ${sqlName}:`,
      fix: `ALTER TABLE ${sqlName} REPLICA IDENTITY FULL;`,
    },
  ]
}
