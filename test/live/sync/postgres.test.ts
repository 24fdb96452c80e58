import { setTimeout as sleep } from 'node:timers/promises'
import pg from 'pg'
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { connect, removeSync, sync } from '../../../src/index.js'
import { startDatabase } from '../servers/database.js'
import { sqlApplication } from './applications.js'
import { postgresExtensions } from './postgres-extensions.js'
import { fixesIn, REPORTED, sqlDatabases } from './sql-suite.js'
import { FIRST_PORT, items, setStage } from './stage.js'
import { anyDatabase, everyDatabase, PATIENTLY } from './suite.js'

const stage = setStage<ReturnType<typeof sqlApplication>>('postgres', ['--timezone=Asia/Tokyo', '--datestyle=SQL,DMY'])
const sql = (text: string) => stage.app.sql(text)
const UUID = '0f8fad5b-d9cb-469f-a165-70867728950e'

beforeAll(() =>
  sql("CREATE TYPE mood AS ENUM ('sad', 'ok'); CREATE DOMAIN counts AS int[]; CREATE TYPE pair AS (a int, b text)"),
)

everyDatabase(stage)
anyDatabase(stage)
postgresExtensions(stage)
sqlDatabases(
  stage,
  [
    ['bool', 'true', true],
    ['smallint', '-3', -3],
    ['bigint', '9223372036854775807', 9223372036854775807n],
    ['numeric(10,2)', '19.90', 19.9],
    ['numeric', '12345678901234567890.123456789', '12345678901234567890.123456789'],
    ['numeric', "'NaN'", REPORTED],
    ['real', '0.1', 0.1],
    ['float8', '0.30000000000000004', 0.30000000000000004],
    ['float8', "'-Infinity'", REPORTED],
    ['money', '12.5', 12.5],
    ['char(5)', "'ab'", 'ab'],
    ['text', "E'\\uFEFF中文 😀\\n'", '\uFEFF中文 😀\n'],
    ['text', 'NULL', null],
    ['date', "'2024-02-29'", '2024-02-29'],
    ['date', "'0044-03-15 BC'", REPORTED],
    ['timestamp', "'2024-03-10 02:30:00.123456'", '2024-03-10T02:30:00.123456Z'],
    ['timestamptz', "'2024-01-01 00:30+02'", '2023-12-31T22:30:00Z'],
    ['timestamptz', "'infinity'", REPORTED],
    ['time', "'13:14:15'", '13:14:15'],
    ['interval', "'1 day 2 hours'", 'P1DT2H'],
    ['uuid', `'${UUID}'`, UUID],
    ['mood', "'ok'", 'ok'],
    ['mood[]', "'{sad,ok}'", ['sad', 'ok']],
    [
      'counts',
      "'{{1,2},{3,NULL}}'",
      [
        [1, 2],
        [3, null],
      ],
    ],
    ['text[]', `ARRAY['a,"b"\\', 'NULL', '']`, ['a,"b"\\', 'NULL', '']],
    ['timestamptz[]', "ARRAY['2024-01-01 00:00+00'::timestamptz]", ['2024-01-01T00:00:00Z']],
    [
      'jsonb',
      `'{"big": 9007199254740993, "fine": 0.12345678901234567890123, "in": {"x": [1]}}'`,
      { big: 9007199254740993n, fine: '0.12345678901234567890123', in: { x: [1] } },
    ],
    ['json', `'["a", 1]'`, ['a', 1]],
    ['pair', "ROW(1, 'x')", { a: 1, b: 'x' }],
    ['bytea', "'\\x00ff'", 'AP8='],
    ['bit(3)', "B'101'", '101'],
    ['inet', "'10.0.0.1/8'", '10.0.0.1/8'],
    ['int4range', "'[1,5)'", '[1,5)'],
    ['point', "'(1.5,2)'", { x: 1.5, y: 2 }],
    ['int GENERATED ALWAYS AS (id * 0 + 4) STORED', 'DEFAULT', 4],
  ],
  [
    ['bigint', '9007199254740993', '9007199254740993'],
    ['text', "E'\\uFEFFa\"{,}'", '\uFEFFa"{,}'],
    ['char(4)', "'ab'", 'ab  '],
    ['uuid', `'${UUID}'`, UUID],
    ['numeric(6,2)', '1.5', '1.50'],
    ['timestamptz', "'2024-01-01 12:00:00.5+00'", '2024-01-01 12:00:00.5+00'],
    ['date', "'2024-03-01'", '2024-03-01'],
    ['bytea', "'\\x00ff'", '\\x00ff'],
    ['mood', "'ok'", 'ok'],
  ],
)

async function slotOf(table: string) {
  const [slot] = await sql(
    `SELECT confirmed_flush_lsn::text AS lsn FROM pg_replication_slots WHERE slot_name LIKE 'limber\\_${table}\\_%'`,
  )
  return slot?.lsn
}

async function session() {
  const client = new pg.Client(stage.database.url)
  await client.connect()
  onTestFinished(() => client.end())
  return client
}

describe("the driver's ways of losing rows", () => {
  test('the slot is at the checkpoint to the byte, since one more skips a commit that starts there', async () => {
    await stage.app.create('exact')
    const first = await stage.start({ table: 'exact' })
    const open = await session()
    await open.query("BEGIN; INSERT INTO exact VALUES (2, 'next', 0)")
    await stage.app.insert('exact', items(1, 1))
    await first.caughtUp()
    await first.stop()
    await open.query('COMMIT')

    const states = stage.client.index('.limber-sync')
    await states.refresh()
    const { position } = (await states.search()).hits.hits[0]._source
    await vi.waitFor(async () => expect(await slotOf('exact')).toBe(position.token), PATIENTLY)
    const second = await stage.start({ table: 'exact' })
    expect(Object.keys(await second.synced())).toEqual(['1', '2'])
    expect(second.notices).toEqual([])
  })

  /** A sync whose transform does not end until it is let go. */
  async function stuck(table: string) {
    await stage.app.create(table)
    let letGo = () => {}
    const gate = new Promise<void>((resolve) => (letGo = resolve))
    const transform = vi.fn((row) => gate.then(() => row))
    const running = await stage.start({ table, transform })
    await running.caughtUp()
    await stage.app.insert(table, items(1, 1))
    const [{ end }] = await sql('SELECT pg_current_wal_lsn()::text AS end')
    await vi.waitFor(() => expect(transform).toHaveBeenCalled(), PATIENTLY)
    const hasPassed = async () => (await sql(`SELECT '${await slotOf(table)}'::pg_lsn >= '${end}' AS passed`))[0].passed
    return { running, letGo, hasPassed }
  }

  test('no timer acknowledges a change that is only received', async () => {
    vi.useFakeTimers({ toFake: ['Date'], shouldAdvanceTime: true })
    onTestFinished(() => void vi.useRealTimers())
    const { running, letGo, hasPassed } = await stuck('timed')
    // The driver looks at the clock every second, and would acknowledge after ten.
    vi.setSystemTime(Date.now() + 60_000)
    await sleep(1500)
    expect(await hasPassed()).toBe(false)
    letGo()
    await running.caughtUp()
    await vi.waitFor(async () => expect(await hasPassed()).toBe(true), PATIENTLY)
  })

  test('a change whose handling throws is not acknowledged', async () => {
    await sql('CREATE TABLE thrown (id int PRIMARY KEY, ratio float8)')
    const onRejected = () => {
      throw new Error('cannot handle it')
    }
    const first = await stage.start({ table: 'thrown', onRejected })
    await first.caughtUp()
    await sql("INSERT INTO thrown VALUES (1, 'NaN')")
    await expect(first.done).rejects.toThrow('cannot handle it')
    const second = await stage.start({ table: 'thrown' })
    expect(await second.synced()).toEqual({ 1: { id: 1, ratio: null } })
    expect(second.notices).toEqual([])
  })
})

test('a large column that an update leaves alone stays in the document', async () => {
  await stage.app.create('toasted')
  await sql("INSERT INTO toasted SELECT 1, string_agg(md5(n::text), ' '), 0 FROM generate_series(1, 2000) n")
  const { synced } = await stage.start({ table: 'toasted' })
  await synced()
  await stage.app.update('toasted', 1, 1, { amount: 1 })
  expect(await synced()).toEqual(await stage.app.documents('toasted'))
})

test('a commit that is in the log before it shows is waited for', async () => {
  await stage.app.create('early')
  const { synced } = await stage.start({ table: 'early' })
  await synced()
  const standbys = (names: string) =>
    sql(`ALTER SYSTEM SET synchronous_standby_names = '${names}'`).then(() => sql('SELECT pg_reload_conf()'))
  await standbys('absent')
  await sleep(200)
  const committing = stage.app.insert('early', items(1, 1))
  await sleep(500)
  expect(await stage.app.documents('early')).toEqual({})
  await standbys('')
  await committing
  expect(Object.keys(await synced())).toEqual(['1'])
})

test('partitions arrive as their table, also when one is detached', async () => {
  await sql(`CREATE TABLE parted (id int PRIMARY KEY, name text, amount int) PARTITION BY RANGE (id);
    CREATE TABLE low PARTITION OF parted FOR VALUES FROM (0) TO (10); CREATE TABLE high PARTITION OF parted DEFAULT`)
  const { synced } = await stage.start({ table: 'parted' })
  await synced()
  await stage.app.insert('parted', items(8, 11))
  await stage.app.changeKey('parted', 8, 12)
  expect(Object.keys(await synced())).toEqual(['9', '10', '11', '12'])
  await sql('ALTER TABLE parted DETACH PARTITION high')
  expect(Object.keys(await synced())).toEqual(['9'])
})

test('the slot advances while the table is idle, and removing leaves nothing', async () => {
  const { client, database } = stage
  await stage.app.create('idle')
  const running = await stage.start({ table: 'idle' })
  await running.caughtUp()
  await sql('CREATE TABLE busy AS SELECT generate_series(1, 10000)')
  const [{ end }] = await sql('SELECT pg_current_wal_lsn()::text AS end')
  await vi.waitFor(
    async () =>
      expect(await sql(`SELECT '${await slotOf('idle')}'::pg_lsn >= '${end}' AS passed`)).toEqual([{ passed: true }]),
    PATIENTLY,
  )
  await running.stop()
  expect(await removeSync(client, database.url, { table: 'idle' })).toHaveLength(3)
  expect(await slotOf('idle')).toBeUndefined()
  expect(await sql("SELECT FROM pg_publication WHERE pubname LIKE 'limber\\_idle%'")).toEqual([])
})

test('an index in memory leaves no slot behind', async () => {
  const client = await connect('memory:')
  await stage.app.create('fleeting')
  const running = await sync(client, stage.database.url, { table: 'fleeting' })
  expect(await slotOf('fleeting')).toBeDefined()
  await running.stop()
  await client.close()
  await vi.waitFor(async () => expect(await slotOf('fleeting')).toBeUndefined(), PATIENTLY)
})

test("a table is not published if that would break the application's updates", async () => {
  await sql(`CREATE TABLE keyless (name text); CREATE TABLE deferred (id int PRIMARY KEY DEFERRABLE);
    CREATE TABLE nameless (id int PRIMARY KEY); ALTER TABLE nameless REPLICA IDENTITY NOTHING`)
  const attempt = (table: string) => expect(sync(stage.client, stage.database.url, { table })).rejects
  await attempt('keyless').toThrow('has no primary key')
  await attempt('deferred').toThrow('ALTER TABLE public.deferred REPLICA IDENTITY FULL;')
  await attempt('nameless').toThrow('ALTER TABLE public.nameless REPLICA IDENTITY FULL;')
  expect(await sql("SELECT FROM pg_publication_tables WHERE tablename IN ('keyless', 'deferred', 'nameless')")).toEqual(
    [],
  )
})

test('the statements that it prints mend wrong settings and rights', async () => {
  const port = FIRST_PORT + 2
  const database = await startDatabase('postgres', port)
  const admin = sqlApplication('postgres', database.url)
  onTestFinished(() => admin.close().then(database.stop))
  await admin.sql('ALTER SYSTEM SET wal_level = replica')
  await database.restart()
  await admin.sql(`CREATE ROLE reader LOGIN PASSWORD 'p@ss/word'; CREATE SCHEMA shop; CREATE TABLE shop.goods (id int PRIMARY KEY);
    INSERT INTO shop.goods VALUES (1); ALTER TABLE shop.goods ENABLE ROW LEVEL SECURITY`)
  const run = (password: string, mode = '--once') =>
    stage.command(
      ['--table', 'shop.goods', mode, '--at', 'rights'],
      `postgres://reader:${password}@127.0.0.1:${port}/app`,
    ).ended

  expect((await run('not-this-one')).stderr).toBe(
    'limber: Cannot connect to PostgreSQL: password authentication failed for user "reader"\n',
  )
  const fixes = fixesIn((await run('p%40ss%2Fword')).stderr)
  expect(fixes).toHaveLength(6)
  for (const fix of fixes) await admin.sql(fix)
  await database.restart()
  expect(await run('p%40ss%2Fword')).toMatchObject({ code: 0, stdout: expect.stringContaining('holds 1 document.') })

  const removal = await run('p%40ss%2Fword', '--remove')
  expect(removal).toMatchObject({ code: 0, stderr: expect.stringContaining('Another role owns the publication') })
  for (const fix of fixesIn(removal.stderr)) await admin.sql(fix)
  expect(await admin.sql('SELECT FROM pg_publication')).toEqual([])
})
