import { openSql, type Sql } from '../../plumbing/sql.js'
import type { Person, Role } from '../person.js'
import type { People, Store } from './store.js'

const COLUMNS = 'id, first_name, last_name, created, updated'

const DIALECTS = {
  postgres: {
    id: 'varchar(64) collate "C"',
    name: 'varchar(100)',
    time: 'timestamptz(3)',
    orElseUpdate: 'on conflict (id) do update set',
  },
  mysql: {
    id: 'varchar(64) character set ascii collate ascii_bin',
    name: 'varchar(100) character set utf8mb4',
    time: 'datetime(3)',
    orElseUpdate: 'on duplicate key update',
  },
}

/** PostgreSQL or MySQL. Every value is bound to a prepared statement; only constants of this program are spliced in. */
export async function openSqlStore(url: string): Promise<Store> {
  const sql = await openSql(url)
  return { teachers: await openPeople(sql, 'teachers'), students: await openPeople(sql, 'students'), close: sql.close }
}

async function openPeople(sql: Sql, table: Role): Promise<People> {
  const dialect = DIALECTS[sql.dialect]
  await sql.run(`create table if not exists ${table} (
    id ${dialect.id} primary key,
    first_name ${dialect.name} not null,
    last_name ${dialect.name} not null,
    created ${dialect.time} not null,
    updated ${dialect.time} not null)`)

  async function get(id: string): Promise<Person | undefined> {
    return (await sql.run<Person>(`select ${COLUMNS} from ${table} where id = ?`, id)).rows[0]
  }

  return {
    get,
    async list(after, limit) {
      // The limit goes as text, because the driver binds a number as a double, which MySQL refuses there.
      const select = `select ${COLUMNS} from ${table} where id > ? order by id limit ?`
      return (await sql.run<Person>(select, after, String(limit))).rows
    },
    async save(people) {
      const upsert = `insert into ${table} (${COLUMNS}) values (?, ?, ?, ?, ?)
        ${dialect.orElseUpdate} first_name = ?, last_name = ?, updated = ?`
      for (const { id, first_name, last_name, created, updated } of people) {
        await sql.run(upsert, id, first_name, last_name, created, updated, first_name, last_name, updated)
      }
    },
    async update(id, { first_name = null, last_name = null, updated }) {
      const update = `update ${table}
        set first_name = coalesce(?, first_name), last_name = coalesce(?, last_name), updated = ? where id = ?`
      await sql.run(update, first_name, last_name, updated, id)
      return get(id)
    },
    delete: async (id) => (await sql.run(`delete from ${table} where id = ?`, id)).affected > 0,
  }
}
