import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { sync, verifySync } from '../../../src/index.js'
import { isMysqlAtLeast, type sqlApplication } from './applications.js'
import { AWKWARD_DEFAULTS, mysqlFamily, openSession } from './mysql-suite.js'
import { fixesIn } from './sql-suite.js'
import { FIRST_PORT, items, setStage } from './stage.js'
import { PATIENTLY } from './suite.js'

const stage = setStage<ReturnType<typeof sqlApplication>>('mysql', [
  ...AWKWARD_DEFAULTS,
  '--plugin-load-add=semisync_source.so',
])
const sql = (text: string) => stage.app.sql(text)

mysqlFamily(
  stage,
  [
    [
      'json',
      "JSON_OBJECT('price', 19.90, 'day', DATE '2024-02-29', 'time', TIME '-01:02:03', 'bytes', x'00ff', 'most', 18446744073709551615)",
      {
        price: 19.9,
        day: '2024-02-29',
        time: '-01:02:03.000000',
        bytes: 'base64:type15:AP8=',
        most: 18446744073709551615n,
      },
    ],
    ['json', "JSON_ARRAY(REPEAT('long ', 20000))", ['long '.repeat(20000)]],
    ['json', "'null'", null],
    // This reference system has the latitude first, and GeoJSON has it last.
    ['point SRID 4326', "ST_GeomFromText('POINT(48.85 2.35)', 4326)", { type: 'Point', coordinates: [2.35, 48.85] }],
    ['geomcollection', "ST_GeomFromText('GEOMETRYCOLLECTION EMPTY')", { type: 'GeometryCollection', geometries: [] }],
  ],
  [
    ['varchar(9) CHARACTER SET gb18030', "'中文 😀'", '中文 😀'],
    ['varchar(9) COLLATE utf8mb4_0900_bin', "'a '", 'a '],
  ],
)

test('a password that the server has not cached goes by its key on loopback, or by TLS', async () => {
  await stage.app.create('guarded')
  await stage.app.insert('guarded', items(1, 1))
  const urlOfNewUser = async (user: string) => {
    await sql(`CREATE USER ${user} IDENTIFIED WITH caching_sha2_password BY 'secret'; GRANT ALL ON *.* TO ${user}`)
    return `mysql://${user}:secret@127.0.0.1:${FIRST_PORT}/app`
  }
  const wary = `${await urlOfNewUser('wary')}?allowPublicKeyRetrieval=false`
  await expect(sync(stage.client, wary, { table: 'guarded' })).rejects.toThrow('Add ssl={} to the query of the URL')
  // The server has signed its own certificate.
  await expect(sync(stage.client, `${wary}&ssl={}`, { table: 'guarded' })).rejects.toThrow('certificate')
  const urls = { tls: `${wary}&ssl={"rejectUnauthorized":false}`, plain: await urlOfNewUser('plain') }
  for (const [index, url] of Object.entries(urls)) {
    const { synced } = await stage.start({ table: 'guarded', index }, undefined, url)
    await synced()
    await stage.app.update('guarded', 1, 1, { name: index })
    expect((await synced())[1].name).toBe(index)
  }
})

test('the hidden columns of indexes on expressions are passed over', async () => {
  await sql(`CREATE TABLE tagged (data json, id varchar(9) PRIMARY KEY, INDEX ((LOWER(id))),
    INDEX ((CAST(data->'$.tags' AS CHAR(9) ARRAY)))); ALTER TABLE tagged ADD COLUMN later int`)
  const { synced, notices } = await stage.start({ table: 'tagged' })
  await synced()
  await sql(
    `INSERT INTO tagged VALUES ('{"tags": ["x"]}', 'A', 1), ('{"tags": []}', 'B', 2); DELETE FROM tagged WHERE id = 'B'`,
  )
  expect(await synced()).toEqual({ A: { id: 'A', data: { tags: ['x'] }, later: 1 } })
  expect(notices).toEqual([])
})

test.runIf(isMysqlAtLeast('8.0.30'))(
  'a generated invisible key serves, also where the catalogue hides it',
  async () => {
    const session = await openSession(stage)
    await session.query(`SET sql_generate_invisible_primary_key = ON; CREATE TABLE keyless (name text);
    INSERT INTO keyless VALUES ('a'), ('b'); SET GLOBAL show_gipk_in_create_table_and_information_schema = OFF`)
    onTestFinished(() => sql('SET GLOBAL show_gipk_in_create_table_and_information_schema = ON'))
    const { synced, notices } = await stage.start({ table: 'keyless' })
    await synced()
    await sql("DELETE FROM keyless WHERE name = 'a'; INSERT INTO keyless VALUES ('c')")
    expect(await synced()).toEqual({ 2: { my_row_id: 2, name: 'b' }, 3: { my_row_id: 3, name: 'c' } })
    expect(notices).toEqual([])
  },
)

test.runIf(isMysqlAtLeast('9'))('vectors are followed row by row, and can be searched', async () => {
  await sql(`CREATE TABLE embedded (title text, near vector(3), id varchar(9) CHARACTER SET latin1 PRIMARY KEY, far vector, price decimal(5,2));
    INSERT INTO embedded VALUES ('one', TO_VECTOR('[0.1, 1.2345678, -3]'), 'à', NULL, 1.5)`)
  const stages = new Set<string>()
  const { synced, notices } = await stage.start({
    table: 'embedded',
    onProgress: (progress) => stages.add(progress.stage),
  })
  await synced()
  stages.clear()
  await sql("INSERT INTO embedded VALUES ('two', TO_VECTOR('[1, 0, 0]'), 'é', TO_VECTOR('[1, 2]'), 2.5)")
  expect(await synced()).toEqual({
    à: { id: 'à', title: 'one', near: [0.1, 1.2345678, -3], far: null, price: 1.5 },
    é: { id: 'é', title: 'two', near: [1, 0, 0], far: [1, 2], price: 2.5 },
  })
  const knn = { field: 'near', query_vector: [1, 0.1, 0], k: 1 }
  expect((await stage.client.index('embedded').search({ knn })).hits.hits.map(({ _id }) => _id)).toEqual(['é'])
  expect(await verifySync(stage.client, stage.database.url, { table: 'embedded' })).toMatchObject([{ differences: [] }])
  await sql("DELETE FROM embedded WHERE title = 'one'")
  expect(Object.keys(await synced())).toEqual(['é'])
  expect([notices, [...stages]]).toEqual([[], ['following']])
})

test.runIf(isMysqlAtLeast('9'))('a vector is found among more than 250 columns', async () => {
  const columns = Array.from({ length: 260 }, (_, place) => `c${place} int`)
  await sql(`CREATE TABLE broad (${columns}, near vector(1), id varchar(9) PRIMARY KEY)`)
  const { synced, notices } = await stage.start({ table: 'broad', columns: ['near'] })
  await synced()
  await sql("INSERT INTO broad (id, near) VALUES ('a', TO_VECTOR('[2]'))")
  expect([await synced(), notices]).toEqual([{ a: { near: [2] } }, []])
})

describe.each([
  ['binlog_row_value_options', 'PARTIAL_JSON'],
  ['binlog_transaction_compression', 'ON'],
])('%s = %s', (setting, value) => {
  const table = setting.slice(7)
  const create = (name: string) =>
    sql(
      `CREATE TABLE ${name} (id int PRIMARY KEY, data json); INSERT INTO ${name} VALUES (1, JSON_OBJECT('n', 1, 'rest', REPEAT('x', 500)))`,
    )

  test('on the server is refused, with a statement that mends it', async () => {
    await create(`${table}_global`)
    await sql(`SET GLOBAL ${setting} = '${value}'`)
    const run = () => stage.command(['--table', `${table}_global`, '--once', '--at', table]).ended
    const fixes = fixesIn((await run()).stderr)
    expect(fixes).toEqual([expect.stringContaining(`SET PERSIST ${setting}`)])
    await sql(fixes[0])
    expect(await run()).toMatchObject({ code: 0 })
  })

  test('in a session loads the table again in place, and says why', async () => {
    await create(table)
    const { synced, notices } = await stage.start({ table })
    await synced()
    const session = await openSession(stage)
    await session.query(`SET ${setting} = '${value}'`)
    for (const n of [2, 3]) {
      await session.query(`UPDATE ${table} SET data = JSON_SET(data, '$.n', ${n})`)
      expect((await synced())[1].data.n).toBe(n)
    }
    expect(notices.filter((notice) => notice.includes(setting))).toHaveLength(1)
    expect(notices.join()).not.toContain('Rebuilding')
  })
})

test('a partial update of another table costs nothing', async () => {
  await stage.app.create('bystander')
  await sql(
    `CREATE TABLE patched (id int PRIMARY KEY, data json); INSERT INTO patched VALUES (1, JSON_OBJECT('n', 1, 'rest', REPEAT('x', 500)))`,
  )
  const { synced, notices } = await stage.start({ table: 'bystander' })
  await synced()
  await (await openSession(stage)).query(`SET binlog_row_value_options = 'PARTIAL_JSON';
    BEGIN; INSERT INTO bystander (id) VALUES (1); UPDATE patched SET data = JSON_SET(data, '$.n', 2); COMMIT`)
  expect([Object.keys(await synced()), notices]).toEqual([['1'], []])
})

describe.each(['OFF', 'ON'])('with gtid_mode = %s', (mode) => {
  async function setUp(table: string) {
    const [{ now }] = await sql('SELECT @@gtid_mode AS now')
    const steps = ['OFF', 'OFF_PERMISSIVE', 'ON_PERMISSIVE', 'ON']
    await sql('SET GLOBAL enforce_gtid_consistency = ON')
    if (now !== mode)
      for (const step of mode === 'ON' ? steps : steps.toReversed()) await sql(`SET GLOBAL gtid_mode = ${step}`)
    await stage.app.create(table)
    await stage.app.insert(table, items(1, 3))
  }

  /** With no replica to answer, commits are in the binlog and not in the tables until the result is called. */
  async function holdCommits() {
    await sql('SET GLOBAL rpl_semi_sync_source_timeout = 60000, GLOBAL rpl_semi_sync_source_enabled = ON')
    const release = () => sql('SET GLOBAL rpl_semi_sync_source_enabled = OFF')
    onTestFinished(release)
    return release
  }

  test.runIf(isMysqlAtLeast('8.0.26'))(
    'commits that show long after they were logged reach a running sync, and one that starts meanwhile',
    async () => {
      const table = `slow_${mode.toLowerCase()}`
      await setUp(table)
      // With no more rights than the checks ask for.
      await sql(
        `CREATE USER ${table}; GRANT REPLICATION SLAVE, REPLICATION CLIENT ON *.* TO ${table}; GRANT SELECT ON app.* TO ${table}`,
      )
      const running = await stage.start({ table }, undefined, `mysql://${table}@127.0.0.1:${FIRST_PORT}/app`)
      await running.synced()
      const release = await holdCommits()
      const writes = [stage.app.update(table, 1, 1, { name: 'late' })]
      await vi.waitFor(async () => {
        expect(await sql("SHOW STATUS LIKE 'Rpl_semi_sync_source_wait_sessions'")).toMatchObject([{ Value: '1' }])
      }, PATIENTLY)
      const starting = stage.start({ table, index: `${table}_later` })
      await sleep(300)
      writes.push(stage.app.delete(table, 2, 2))
      await sleep(2000)
      await release()
      await Promise.all(writes)
      expect(await running.synced()).toEqual(await stage.app.documents(table))
      expect(await (await starting).synced()).toEqual(await stage.app.documents(table))
      expect(running.notices).toEqual([])
    },
  )

  test('a server that is never between commits does not hold the sync up', async () => {
    const table = `busy_${mode.toLowerCase()}`
    await setUp(table)
    const { synced, notices } = await stage.start({ table })
    await synced()
    await sql('SET GLOBAL binlog_group_commit_sync_delay = 50000')
    let isWriting = true
    const writers = [1, 2, 3, 4, 5, 6].map(async (writer) => {
      await sleep(writer * 17)
      for (let id = writer * 100_000; isWriting; id++) await stage.app.insert(table, items(id, id))
    })
    onTestFinished(async () => {
      isWriting = false
      await Promise.all(writers)
      await sql('SET GLOBAL binlog_group_commit_sync_delay = 0')
    })
    for (const amount of [10, 20, 30]) {
      await sql('FLUSH BINARY LOGS')
      await stage.app.update(table, 1, 1, { amount })
      expect((await synced())[1].amount).toBe(amount)
    }
    expect(notices).toEqual([])
  })

  if (mode === 'OFF') return

  test.runIf(isMysqlAtLeast('8.3'))('tagged GTIDs are followed, into the next binlog too', async () => {
    await setUp('labelled')
    const { synced, notices } = await stage.start({ table: 'labelled' })
    await synced()
    await (await openSession(stage)).query(`SET gtid_next = 'AUTOMATIC:batch'; DELETE FROM labelled WHERE id = 1;
      FLUSH BINARY LOGS; DELETE FROM labelled WHERE id = 2`)
    expect([Object.keys(await synced()), notices]).toEqual([['3'], []])
  })
})
