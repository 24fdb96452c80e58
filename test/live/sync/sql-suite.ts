// What holds for PostgreSQL, MySQL and MariaDB alike.
import { expect, inject, onTestFinished, test } from 'vitest'
import { connect, verifySync } from '../../../src/index.js'
import type { Stage } from './stage.js'

/** A column's type, a value in SQL, and what the document should have. `REPORTED` is null, with a rejection. */
export type Sample = readonly [type: string, literal: string, expected: unknown]

export type KeySample = readonly [type: string, literal: string, id: string]

export const REPORTED = Symbol('reported')

export function sqlDatabases(stage: Stage, samples: readonly Sample[], keys: readonly KeySample[]) {
  test.each(['memory:', 'elasticsearch', 'opensearch'] as const)(
    'each type gives one document by load and by stream, in %s',
    async (target) => {
      const { sql } = stage.app
      const client = await connect(target === 'memory:' ? target : inject(target))
      const table = `types_${stage.kind}_${target.slice(0, 4)}`
      onTestFinished(async () => {
        await client.api.indices.delete({ index: table })
        await client.close()
      })
      const insert = (id: number) =>
        sql(`INSERT INTO ${table} VALUES (${id}, ${samples.map(([, literal]) => literal)})`)
      await sql(`CREATE TABLE ${table} (id int PRIMARY KEY, ${samples.map(([type], place) => `c${place} ${type}`)})`)
      await insert(1)
      const { synced, rejections, notices } = await stage.start({ table }, client)
      await synced()
      await insert(2)

      const expected = Object.fromEntries(
        samples.map(([, , value], place) => [`c${place}`, value === REPORTED ? null : value]),
      )
      const reported = samples.flatMap(([, , value], place) => (value === REPORTED ? [`c${place}`] : []))
      expect(await synced()).toEqual({ 1: { id: 1, ...expected }, 2: { id: 2, ...expected } })
      expect(rejections.map(({ id, field }) => [id, field])).toEqual(
        ['1', '2'].flatMap((id) => reported.map((name) => [id, name])),
      )
      expect(notices).toEqual([])
      expect(await verifySync(client, stage.database.url, { table })).toMatchObject([{ rows: 2, differences: [] }])
    },
  )

  test('each type of key names the same document in the log as in the table', async () => {
    const { sql } = stage.app
    const tables = keys.map((_, place) => `key${place}`)
    // A geometry in front shifts the character sets in MariaDB's binlog.
    for (const [place, [type]] of keys.entries())
      await sql(`CREATE TABLE key${place} (shape point, id ${type} PRIMARY KEY)`)
    const { synced } = await stage.start({ tables })
    const ids = () => Promise.all(tables.map(async (table) => Object.keys(await synced(table))))
    await ids()
    for (const [place, [, literal]] of keys.entries()) await sql(`INSERT INTO key${place} (id) VALUES (${literal})`)
    expect(await ids()).toEqual(keys.map(([, , id]) => [id]))
    for (const table of tables) await sql(`DELETE FROM ${table}`)
    expect(await ids()).toEqual(keys.map(() => []))
  })

  test('each type of key is found in a list of ids, among some that it could never hold', async () => {
    const { client, app, database } = stage
    const tables = keys.map((_, place) => `listed${place}`)
    for (const [place, [type, literal]] of keys.entries())
      await app.sql(
        `CREATE TABLE listed${place} (id ${type} PRIMARY KEY); INSERT INTO listed${place} VALUES (${literal})`,
      )
    const running = await stage.start({ tables })
    await running.caughtUp()
    await running.stop()
    const strays = ['2024-13-45', 'not a key', '😀']
    for (const table of tables) for (const id of strays) await client.index(table).put(id, {})
    const found = await verifySync(client, database.url, { tables })
    expect(found.map(({ differences }, place) => [keys[place][0], differences.map(({ id }) => id).sort()])).toEqual(
      keys.map(([type]) => [type, strays]),
    )
  })

  test('a composite key pages and joins, through declared foreign keys and a table between', async () => {
    const { sql } = stage.app
    await sql(`CREATE TABLE posts (site varchar(9), number int, PRIMARY KEY (site, number));
      CREATE TABLE tags (id int PRIMARY KEY, label text);
      CREATE TABLE taggings (site varchar(9), number int, tag int, PRIMARY KEY (site, number, tag),
        FOREIGN KEY (site, number) REFERENCES posts (site, number), FOREIGN KEY (tag) REFERENCES tags (id));
      INSERT INTO posts VALUES ${['a:b', 'a', '50%'].flatMap((site) => Array.from({ length: 40 }, (_, number) => `('${site}', ${number})`))};
      INSERT INTO tags VALUES (1, 'red'), (2, 'blue'); INSERT INTO taggings VALUES ('a:b', 3, 1), ('a:b', 3, 2), ('50%', 0, 2)`)
    const related = {
      tags: { table: 'taggings', columns: [], related: { tag: { table: 'tags', columns: ['label'] } } },
    }
    const { synced } = await stage.start({ table: 'posts', related })
    const loaded = await synced()
    expect(Object.keys(loaded)).toHaveLength(120)
    expect(loaded['a%3Ab:3']).toEqual({
      site: 'a:b',
      number: 3,
      tags: [{ tag: { label: 'red' } }, { tag: { label: 'blue' } }],
    })

    await sql(
      "UPDATE tags SET label = 'teal' WHERE id = 2; DELETE FROM taggings WHERE tag = 1; UPDATE posts SET number = 99 WHERE site = 'a' AND number = 1",
    )
    const changed = await synced()
    expect([changed['a%3Ab:3'].tags, changed['50%25:0'].tags]).toEqual([
      [{ tag: { label: 'teal' } }],
      [{ tag: { label: 'teal' } }],
    ])
    expect([changed['a:1'], changed['a:99']]).toEqual([undefined, { site: 'a', number: 99, tags: [] }])
  })

  test('awkward names of schemas and columns are quoted, and a changed type rebuilds', async () => {
    const quote = (text: string) => (stage.kind !== 'postgres' ? text.replaceAll('"', '`') : text)
    const mark = quote('"')
    const sql = (text: string) => stage.app.sql(quote(text))
    await sql(`CREATE SCHEMA "My Shop"; CREATE TABLE "My Shop"."order" ("select" int PRIMARY KEY, "a""b; --?" text, "_id" text, "__proto__" text, "价 格" int);
      INSERT INTO "My Shop"."order" VALUES (1, 'x', 'y', 'z', 7)`)
    const { synced, notices } = await stage.start({ table: 'My Shop.order' })
    const fields = async () => Object.entries((await synced('order'))[1])
    expect(await fields()).toEqual([
      ['select', 1],
      [`a${mark}b; --?`, 'x'],
      ['_id_', 'y'],
      ['__proto__', 'z'],
      ['价 格', 7],
    ])

    await sql(
      `ALTER TABLE "My Shop"."order" ${stage.kind !== 'postgres' ? 'MODIFY "价 格"' : 'ALTER "价 格" TYPE'} text`,
    )
    await sql(`UPDATE "My Shop"."order" SET "价 格" = 'seven'; ALTER TABLE "My Shop"."order" DROP COLUMN "_id"`)
    expect((await fields()).slice(2)).toEqual([
      ['__proto__', 'z'],
      ['价 格', 'seven'],
    ])
    expect(notices).toContainEqual(expect.stringContaining('the type of 价 格 has changed'))
  })
}

/** The statements that a failed command has printed. */
export function fixesIn(stderr: string): string[] {
  return stderr
    .split('\n')
    .filter((line) => line.startsWith('  '))
    .map((line) => line.trim())
}
