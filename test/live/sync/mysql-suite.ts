// What holds for MySQL and MariaDB alike.
import { createConnection } from 'mysql2/promise'
import { expect, onTestFinished, test } from 'vitest'
import { verifySync } from '../../../src/index.js'
import { isMysqlAtLeast } from './applications.js'
import { fixesIn, type KeySample, REPORTED, type Sample, sqlDatabases } from './sql-suite.js'
import { FIRST_PORT, items, type Stage } from './stage.js'
import { everyDatabase } from './suite.js'

export const AWKWARD_DEFAULTS = ['--default-time-zone=+09:00', '--sql-mode=ALLOW_INVALID_DATES']

/** A connection of its own, for the settings of a session. */
export async function openSession(stage: Stage) {
  const session = await createConnection({ uri: stage.database.url, multipleStatements: true })
  onTestFinished(() => session.end())
  return session
}

/** `samples` and `keys` are of the types that only this server has. */
export function mysqlFamily(stage: Stage, samples: readonly Sample[], keys: readonly KeySample[]) {
  const sql = (text: string) => stage.app.sql(text)

  everyDatabase(stage)
  sqlDatabases(
    stage,
    [
      ['boolean', 'true', true],
      ['tinyint unsigned', '255', 255],
      ['int(5) zerofill', '42', 42],
      ['bigint', '-9223372036854775808', -9223372036854775808n],
      ['bigint unsigned', '18446744073709551615', 18446744073709551615n],
      ['decimal(10,2)', '19.90', 19.9],
      ['decimal(40,9)', '12345678901234567890.123456789', '12345678901234567890.123456789'],
      ['float', '1.2345678', 1.2345678],
      ['float', '0.1', 0.1],
      ['double', '0.30000000000000004', 0.30000000000000004],
      ['bit(1)', "b'1'", true],
      ['bit(12)', "b'100000000001'", 2049],
      ['year', '2024', 2024],
      ['char(5)', "'ab'", 'ab'],
      ['text', "'中文 😀'", '中文 😀'],
      ['varchar(9) CHARACTER SET latin1', "'café €'", 'café €'],
      ['varchar(9) CHARACTER SET gbk', "'中文'", '中文'],
      ['text', 'NULL', null],
      ['date', "'2024-02-29'", '2024-02-29'],
      ['date', "'0000-00-00'", REPORTED],
      ['date', "'2023-02-30'", REPORTED],
      ['datetime(6)', "'2024-03-10 02:30:00.123456'", '2024-03-10T02:30:00.123456Z'],
      ['datetime', "'0000-00-00 00:00:00'", REPORTED],
      ['timestamp NULL', "'2024-01-01 00:30:00'", '2023-12-31T15:30:00Z'],
      ['time(1)', "'-100:14:15.5'", '-100:14:15.5'],
      ["enum('sad', 'ok')", "'ok'", 'ok'],
      ["set('a', 'b', 'c')", "'c,a'", ['a', 'c']],
      ['json', `'{"big": 9007199254740993, "in": {"x": [1]}}'`, { big: 9007199254740993n, in: { x: [1] } }],
      ['blob', "x'00ff'", 'AP8='],
      ['point', 'POINT(2.35, 48.85)', { type: 'Point', coordinates: [2.35, 48.85] }],
      [
        'linestring',
        "ST_GeomFromText('LINESTRING(0 0, 1 1)')",
        {
          type: 'LineString',
          coordinates: [
            [0, 0],
            [1, 1],
          ],
        },
      ],
      ['int AS (id * 0 + 4) VIRTUAL', 'DEFAULT', 4],
      ...samples,
    ],
    [
      ['bigint unsigned', '18446744073709551615', '18446744073709551615'],
      ['int(5) zerofill', '42', '42'],
      ['varchar(9)', "'中文 😀'", '中文 😀'],
      ['varchar(9) CHARACTER SET latin1', "'café €'", 'café €'],
      ['char(4)', "'ab'", 'ab'],
      ['binary(4)', "x'ff010000'", 'ff010000'],
      ['decimal(30,2)', '-12345678901234567890.5', '-12345678901234567890.50'],
      ['decimal(6,2)', '0.5', '0.50'],
      ['datetime(3)', "'2024-01-01 12:00:00.5'", '2024-01-01 12:00:00.500'],
      ['timestamp', "'2024-01-01 12:00:00'", '2024-01-01 03:00:00'],
      ['date', "'2024-03-01'", '2024-03-01'],
      ['time', "'01:02:03'", '01:02:03'],
      ['time(2)', "'-100:14:15.5'", '-100:14:15.50'],
      ['year', '2024', '2024'],
      ["set('a', 'b')", "'b,a'", 'a,b'],
      ["enum('é') CHARACTER SET latin1", "'é'", 'é'],
      ['bit(12)', '2049', '2049'],
      ['bit(64)', '18446744073709551614', '18446744073709551614'],
      ['date', "'2023-02-30'", '2023-02-30'],
      ['double', '1e21', '1e+21'],
      ['float', '0.1', '0.10000000149011612'],
      ["enum('sad', 'ok')", "'ok'", 'ok'],
      ['varchar(9) CHARACTER SET utf8mb3', "'中文'", '中文'],
      ['varchar(9) CHARACTER SET utf16', "'中文 😀'", '中文 😀'],
      ...keys,
    ],
  )

  test('keys page in their own order, and compare without case', async () => {
    const rows = ['z', 'a'].flatMap((kind) =>
      Array.from({ length: 30 }, (_, place) => `('${kind}', ${9007199254740990n + BigInt(place)})`),
    )
    await sql(`CREATE TABLE ranked (kind enum('z', 'a'), id bigint, PRIMARY KEY (kind, id)); INSERT INTO ranked VALUES ${rows};
    CREATE TABLE codes (code varchar(9) PRIMARY KEY); CREATE TABLE uses (id int PRIMARY KEY, code varchar(9));
    INSERT INTO codes VALUES ('abc'); INSERT INTO uses VALUES (1, 'ABC')`)
    const { synced } = await stage.start({
      tables: ['ranked', { table: 'codes', related: { uses: { table: 'uses', foreignKey: 'code' } } }],
    })
    expect(Object.keys(await synced('ranked'))).toHaveLength(60)
    await sql("UPDATE codes SET code = 'aBc'")
    expect(await synced('codes')).toEqual({ aBc: { code: 'aBc', uses: [{ id: 1, code: 'ABC' }] } })
  })

  test('unsigned keys past 2^63 are paged through', async () => {
    const ids = Array.from({ length: 200 }, (_, place) => String(2n ** 64n - 1n - BigInt(place)))
    await sql(
      `CREATE TABLE huge (id bigint unsigned PRIMARY KEY); INSERT INTO huge VALUES ${ids.map((id) => `(${id})`)}`,
    )
    expect(Object.keys(await (await stage.start({ table: 'huge' })).synced()).sort()).toEqual(ids.sort())
  })

  test('a cascade arrives if the server logs it, and is otherwise warned of and repaired', async () => {
    await sql(`CREATE TABLE owners (id int PRIMARY KEY); INSERT INTO owners VALUES (1), (2);
      CREATE TABLE pets (id int PRIMARY KEY, owner int, FOREIGN KEY (owner) REFERENCES owners (id) ON DELETE CASCADE ON UPDATE SET NULL);
      INSERT INTO pets VALUES (1, 1), (2, 2)`)
    const { synced, notices } = await stage.start({ table: 'pets' })
    await synced()
    await sql('DELETE FROM owners WHERE id = 1; UPDATE owners SET id = 3')
    if (stage.kind === 'mysql' && isMysqlAtLeast('9.6')) expect(notices).toEqual([])
    else {
      expect(notices).toEqual([expect.stringContaining('--repair')])
      expect(await verifySync(stage.client, stage.database.url, { table: 'pets', repair: true })).toMatchObject([
        { extra: 1, changed: 1 },
      ])
    }
    expect(await synced()).toEqual({ 2: { id: 2, owner: null } })
  })

  test('XA, logged statements, a swap of tables, MyISAM and a new binlog all arrive', async () => {
    const { app } = stage
    await app.create('odd')
    const { synced } = await stage.start({ table: 'odd' })
    const ids = async () => Object.keys(await synced())
    const session = await openSession(stage)
    await ids()
    await session.query("XA START 'x'; INSERT INTO odd (id) VALUES (1); XA END 'x'; XA PREPARE 'x'")
    expect(await ids()).toEqual([])
    await session.query("XA COMMIT 'x'")
    expect(await ids()).toEqual(['1'])
    await session.query("XA START 'y'; DELETE FROM odd; XA END 'y'; XA COMMIT 'y' ONE PHASE")
    expect(await ids()).toEqual([])
    await sql('INSERT INTO odd (id) VALUES (1)')
    await session.query("FLUSH BINARY LOGS; SET binlog_format = 'STATEMENT'; INSERT INTO odd (id) VALUES (2)")
    expect(await ids()).toEqual(['1', '2'])
    await sql(
      'CREATE TABLE fresh LIKE odd; ALTER TABLE fresh ENGINE MyISAM; INSERT INTO fresh (id) VALUES (3); RENAME TABLE odd TO old, fresh TO odd',
    )
    expect(await ids()).toEqual(['3'])
    await app.insert('odd', items(4, 4))
    expect(await ids()).toEqual(['3', '4'])
  })

  test('the statements that it prints mend wrong settings and rights', async () => {
    await sql(`CREATE USER reader@'127.0.0.1' IDENTIFIED BY 'p@ss'; CREATE TABLE goods (id int PRIMARY KEY); INSERT INTO goods VALUES (1);
    SET GLOBAL binlog_format = 'MIXED', binlog_row_image = 'MINIMAL', binlog_row_metadata = 'MINIMAL'`)
    const run = (password = 'p%40ss') =>
      stage.command(
        ['--table', 'goods', '--once', '--at', 'rights'],
        `mysql://reader:${password}@127.0.0.1:${FIRST_PORT}/app`,
      ).ended
    expect((await run('not-this-one')).stderr).toMatch(
      /^limber: Cannot connect to MySQL: Access denied.*\(using password: YES\)\n$/,
    )
    for (const count of [1, 4]) {
      const fixes = fixesIn((await run()).stderr)
      expect(fixes).toHaveLength(count)
      for (const fix of fixes) await sql(fix)
    }
    expect(await run()).toMatchObject({ code: 0, stdout: expect.stringContaining('holds 1 document.') })
  })

  test('a join holds between character sets, and on dates that are none', async () => {
    await sql(`CREATE TABLE words (word varchar(9) CHARACTER SET latin1 PRIMARY KEY); INSERT INTO words VALUES ('é'), ('?');
    CREATE TABLE days (day date PRIMARY KEY, label text); INSERT INTO days VALUES ('0000-00-00', 'zero'), ('2023-02-30', 'odd');
    CREATE TABLE mentions (id int PRIMARY KEY, word varchar(9), day date);
    INSERT INTO mentions VALUES (1, 'é', '0000-00-00'), (2, '😀', '2023-02-30')`)
    const related = {
      known: { table: 'words', localKey: 'word' },
      on: { table: 'days', localKey: 'day', columns: ['label'] },
    }
    const { synced } = await stage.start({ table: 'mentions', columns: ['id'], related })
    expect(await synced()).toEqual({
      1: { id: 1, known: { word: 'é' }, on: { label: 'zero' } },
      2: { id: 2, known: null, on: { label: 'odd' } },
    })
  })

  test('rights may come through a role', async () => {
    const account = "member@'127.0.0.1'"
    await sql(`CREATE ROLE follower; GRANT REPLICATION SLAVE, REPLICATION CLIENT ON *.* TO follower; GRANT SELECT ON app.* TO follower;
    CREATE USER ${account} IDENTIFIED BY 'secret'; GRANT follower TO ${account};
    SET DEFAULT ROLE follower ${stage.kind === 'mysql' ? 'TO' : 'FOR'} ${account}`)
    await stage.app.create('granted')
    const { synced } = await stage.start(
      { table: 'granted' },
      undefined,
      `mysql://member:secret@127.0.0.1:${FIRST_PORT}/app`,
    )
    await synced()
    await stage.app.insert('granted', items(1, 2))
    expect(await synced()).toEqual(await stage.app.documents('granted'))
  })
}
