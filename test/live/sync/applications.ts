// The same few writes to each database, as an application would make them. Every table has `id`, `name` and `amount`.
import { MongoClient } from 'mongodb'
import { createPool } from 'mysql2/promise'
import pg from 'pg'
import { type DatabaseKind, VERSIONS } from '../servers/database.js'

export interface Item {
  id: number
  name: string
  amount: number
  [column: string]: unknown
}

export type Application = ReturnType<typeof sqlApplication> | ReturnType<typeof mongodbApplication>

export function isMysqlAtLeast(version: string): boolean {
  return VERSIONS.mysql.localeCompare(version, 'en', { numeric: true }) >= 0
}

export function openApplication(kind: DatabaseKind, url: string): Application {
  return kind === 'mongodb' ? mongodbApplication(url) : sqlApplication(kind, url)
}

export function sqlApplication(kind: Exclude<DatabaseKind, 'mongodb'>, url: string) {
  const pool =
    kind === 'postgres'
      ? new pg.Pool({ connectionString: url }).on('error', () => undefined)
      : createPool({ uri: url, multipleStatements: true })
  const mark = kind === 'postgres' ? '"' : '`'
  const q = (name: string) => mark + name.replaceAll(mark, mark + mark) + mark
  const literal = (value) => (typeof value === 'string' ? `'${value.replaceAll("'", "''")}'` : String(value))
  async function sql(text: string) {
    const result = await pool.query(text)
    return kind === 'postgres' ? result.rows : result[0]
  }
  return {
    sql,
    async create(table: string) {
      await sql(`CREATE TABLE ${q(table)} (id int PRIMARY KEY, name text, amount int)`)
    },
    /** So that the log tells which row a changed one pointed to. */
    async keepOldValues(table: string) {
      if (kind === 'postgres') await sql(`ALTER TABLE ${q(table)} REPLICA IDENTITY FULL`)
    },
    async insert(table: string, items: Item[]) {
      const rows = items.map(({ id, name, amount }) => `(${[id, name, amount].map(literal)})`)
      await sql(`INSERT INTO ${q(table)} (id, name, amount) VALUES ${rows}`)
    },
    /** The rows from `first` to `last`, in one transaction. */
    async update(table: string, first: number, last: number, changes: Partial<Item>) {
      const assignments = Object.entries(changes).map(([name, value]) => `${q(name)} = ${literal(value)}`)
      await sql(`UPDATE ${q(table)} SET ${assignments} WHERE id BETWEEN ${first} AND ${last}`)
    },
    async changeKey(table: string, from: number, to: number) {
      await sql(`UPDATE ${q(table)} SET id = ${to} WHERE id = ${from}`)
    },
    async delete(table: string, first: number, last: number) {
      await sql(`DELETE FROM ${q(table)} WHERE id BETWEEN ${first} AND ${last}`)
    },
    async truncate(table: string) {
      await sql(`TRUNCATE ${q(table)}`)
    },
    async addColumn(table: string, name: string, value: number) {
      await sql(`ALTER TABLE ${q(table)} ADD COLUMN ${q(name)} int DEFAULT ${value}`)
    },
    /** The documents that the index should have, by id. */
    async documents(table: string) {
      return Object.fromEntries((await sql(`SELECT * FROM ${q(table)}`)).map((row) => [row.id, { ...row }]))
    },
    async loseHistory() {
      if (kind === 'postgres')
        await sql('SELECT pg_drop_replication_slot(slot_name) FROM pg_replication_slots WHERE NOT active')
      else await sql(kind === 'mysql' && isMysqlAtLeast('8.2') ? 'RESET BINARY LOGS AND GTIDS' : 'RESET MASTER')
    },
    close: () => pool.end(),
  }
}

export function mongodbApplication(url: string) {
  const client = new MongoClient(url, { serverSelectionTimeoutMS: 10_000 })
  const db = client.db()
  const of = (table: string) => db.collection<{ _id: number }>(table)
  const range = (first: number, last: number) => ({ _id: { $gte: first, $lte: last } })
  const inTransaction = (work) => client.withSession((session) => session.withTransaction(() => work({ session })))
  return {
    db,
    async create(table: string) {
      await db.createCollection(table)
    },
    async keepOldValues(table: string) {
      await db.command({ collMod: table, changeStreamPreAndPostImages: { enabled: true } })
    },
    async insert(table: string, items: Item[]) {
      await of(table).insertMany(items.map(({ id, ...rest }) => ({ _id: id, ...rest })))
    },
    async update(table: string, first: number, last: number, changes: Partial<Item>) {
      await inTransaction((options) => of(table).updateMany(range(first, last), { $set: changes }, options))
    },
    async changeKey(table: string, from: number, to: number) {
      await inTransaction(async (options) => {
        const old = await of(table).findOneAndDelete({ _id: from }, options)
        if (old) await of(table).insertOne({ ...old, _id: to }, options)
      })
    },
    async delete(table: string, first: number, last: number) {
      await of(table).deleteMany(range(first, last))
    },
    async truncate(table: string) {
      await of(table).drop()
    },
    async addColumn(table: string, name: string, value: number) {
      await of(table).updateMany({}, { $set: { [name]: value } })
    },
    async documents(table: string) {
      return Object.fromEntries((await of(table).find().toArray()).map(({ _id, ...rest }) => [_id, rest]))
    },
    /** The server trims its oplog only up to its last checkpoint, and in the background. */
    async loseHistory() {
      const oplog = client.db('local').collection('oplog.rs')
      const end = async (order: 1 | -1) => (await oplog.findOne({}, { sort: { $natural: order } }))?.ts.toBigInt()
      const latest = await end(-1)
      while ((await end(1)) <= latest) {
        await db.collection('filler').replaceOne({}, { bytes: crypto.randomUUID().repeat(100_000) }, { upsert: true })
        await client.db('admin').command({ fsync: 1 })
      }
    },
    close: () => client.close(),
  }
}
