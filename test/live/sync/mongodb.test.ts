import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { Binary, BSONRegExp, Decimal128, Long, ObjectId, Timestamp, UUID } from 'mongodb'
import { expect, onTestFinished, test } from 'vitest'
import { sync, verifySync } from '../../../src/index.js'
import type { mongodbApplication } from './applications.js'
import { FIRST_PORT, items, setStage } from './stage.js'
import { everyDatabase } from './suite.js'

// A small oplog, so that its history can be lost.
const stage = setStage<ReturnType<typeof mongodbApplication>>('mongodb', ['--oplogSize', '30', '--syncdelay', '1'])
const HEX = '65a000000000000000000001'
const DASHED = '0f8fad5b-d9cb-469f-a165-70867728950e'

everyDatabase(stage)

test('each type gives one document by load and by stream', async () => {
  const samples = {
    owner: [new ObjectId(HEX), HEX],
    uuid: [new UUID(DASHED), DASHED],
    long: [Long.fromString('9223372036854775807'), 9223372036854775807n],
    price: [new Decimal128('19.90'), 19.9],
    exact: [new Decimal128('12345678901234567890.123456789'), '12345678901234567890.123456789'],
    ratio: [Number.NaN, null],
    when: [new Date('2024-01-01T00:30:00Z'), '2024-01-01T00:30:00.000Z'],
    far: [new Date('+020000-01-01'), null],
    bytes: [new Binary(Buffer.from([0, 255])), 'AP8='],
    pattern: [new BSONRegExp('(?i)a++', 'm'), '/(?i)a++/m'],
    stamp: [new Timestamp({ t: 1, i: 2 }), { $timestamp: { t: 1, i: 2 } }],
    parts: [
      [{ size: 1, tags: ['a'] }, { size: 2.5 }],
      [{ size: 1, tags: ['a'] }, { size: 2.5 }],
    ],
  }
  const [stored, expected] = [0, 1].map((side) =>
    Object.fromEntries(Object.entries(samples).map(([name, pair]) => [name, pair[side]])),
  )
  const types = stage.app.db.collection('types')
  await types.insertOne({ _id: 1, ...stored })
  const { synced, rejections } = await stage.start({ table: 'types' })
  await synced()
  await types.insertOne({ _id: 2, ...stored })
  expect(await synced()).toEqual({ 1: expected, 2: expected })
  expect(rejections.map(({ id, field }) => `${id} ${field}`)).toEqual(['1 ratio', '1 far', '2 ratio', '2 far'])
  expect(await stage.client.index('types').count({ range: { 'parts.size': { gt: 2.2 } } })).toBe(2)

  await types.insertOne({ _id: 3, when: 'soon', price: 5 })
  expect((await synced())[3]).toEqual({ price: 5 })
  expect(rejections.at(-1)).toMatchObject({ id: '3', field: 'when' })
})

test('ids of every type are paged through, and kept apart', async () => {
  const kinds = (n: number) => {
    const hex = n.toString(16).padStart(24, 'a')
    return [
      n,
      n + 0.5,
      String(n),
      `text ${n}`,
      new ObjectId(hex),
      hex,
      { a: n, b: 'x' },
      new Date(n),
      new UUID(),
      Long.fromBigInt(2n ** 60n + BigInt(n)),
    ]
  }
  const mixed = stage.app.db.collection('mixed')
  await mixed.insertMany(
    [...items(1, 12).flatMap(({ id }) => kinds(id)), '', true, 'true', null].map((_id) => ({ _id })),
  )
  const { synced } = await stage.start({ table: 'mixed' })
  expect(Object.keys(await synced())).toHaveLength(124)
  expect(Object.keys(await synced())).toEqual(
    expect.arrayContaining(['1', '"1"', 'text 1', 'aaaaaaaaaaaaaaaaaaaaaaa1']),
  )
  await mixed.updateMany({}, { $set: { seen: true } })
  expect(Object.values(await synced())).toEqual(Array(124).fill({ seen: true }))
  expect(await verifySync(stage.client, stage.database.url, { table: 'mixed' })).toMatchObject([
    { rows: 124, differences: [] },
  ])
  await mixed.deleteMany({})
  expect(await synced()).toEqual({})
})

test('a clustered collection is paged and followed, and a time series is refused', async () => {
  const { app } = stage
  await app.db.createCollection('clustered', { clusteredIndex: { key: { _id: 1 }, unique: true } })
  await app.insert('clustered', items(1, 300))
  const { synced } = await stage.start({ table: 'clustered' })
  expect(await synced()).toEqual(await app.documents('clustered'))
  await app.insert('clustered', items(301, 900))
  await app.delete('clustered', 100, 700)
  expect(await synced()).toEqual(await app.documents('clustered'))

  await app.db.createCollection('readings', { timeseries: { timeField: 'at' } })
  await expect(sync(stage.client, stage.database.url, { table: 'readings' })).rejects.toThrow('has no change stream')
})

test('a page that does not fit in one reply is loaded whole', async () => {
  const ids = Array.from({ length: 40 }, (_, place) => place + 1)
  const wide = [2, 3, 16, 17, 18]
  const padded = (_id) => ({ _id, padding: wide.includes(_id) ? 'x'.repeat(9e6) : '' })
  await stage.app.db.collection('wide').insertMany(ids.map(padded))
  const { synced } = await stage.start({ table: 'wide', transform: ({ padding }) => ({ size: padding.length }) })
  expect(await synced()).toEqual(Object.fromEntries(ids.map((id) => [id, { size: padded(id).padding.length }])))
})

test('a 9 MB update, a rename and a dropped database arrive', async () => {
  const { db } = stage.app
  await db.collection('large').insertOne({ _id: 1, size: 0 })
  const { synced } = await stage.start({ table: 'large', exclude: ['bytes'] })
  await synced()
  await db.collection('large').updateOne({ _id: 1 }, { $set: { size: 9, bytes: 'x'.repeat(9e6) } })
  expect(await synced()).toEqual({ 1: { size: 9 } })
  await db.collection('next').insertOne({ _id: 2 })
  await db.collection('next').rename('large', { dropTarget: true })
  expect(await synced()).toEqual({ 2: {} })
  await db.dropDatabase()
  await db.collection('large').insertOne({ _id: 3 })
  expect(await synced()).toEqual({ 3: {} })
})

test('a list of ids embeds a list, and a foreign key needs the old documents', async () => {
  const { db } = stage.app
  await db.collection('labels').insertMany([
    { _id: new ObjectId(HEX), text: 'red' },
    { _id: 'b', text: 'blue' },
  ])
  await db.collection('notes').insertOne({ _id: 1, labels: ['b', new ObjectId(HEX)] })
  const { synced } = await stage.start({ table: 'notes', related: { labels: { table: 'labels', localKey: 'labels' } } })
  await synced()
  await db.collection('labels').updateOne({ _id: 'b' }, { $set: { text: 'teal' } })
  expect(await synced()).toEqual({
    1: {
      labels: [
        { _id: 'b', text: 'teal' },
        { _id: HEX, text: 'red' },
      ],
    },
  })

  const related = { notes: { table: 'notes', foreignKey: 'labels' } }
  await expect(sync(stage.client, stage.database.url, { table: 'labels', related })).rejects.toThrow(
    'db.runCommand({ collMod: "notes", changeStreamPreAndPostImages: { enabled: true } })',
  )
})

test('a name that no index takes is left out, and the rest of its row is indexed', async () => {
  await stage.app.db.collection('blanks').insertMany([
    { _id: 1, name: 'a', '': 1, '...': 2 },
    { _id: 2, name: 'b', files: [{ '.env': 1, 'a..b': 2, ' ': 3, 'No.': 4 }] },
  ])
  const { synced, rejections } = await stage.start({ table: 'blanks' })
  expect(await synced()).toEqual({ 1: { name: 'a' }, 2: { name: 'b', files: [{ 'No.': 4 }] } })
  const reported = rejections.map(({ id, field }) => `${id}:${field}`).sort()
  expect(reported).toEqual(['1:', '1:...', '2:files. ', '2:files..env', '2:files.a..b'])
})

test('a replica set that was never initiated is told so', async () => {
  const port = FIRST_PORT + 2
  const folder = join(stage.folder, 'uninitiated')
  mkdirSync(folder)
  const { argv } = await stage.app.db.admin().command({ getCmdLineOpts: 1 })
  const options = `--bind_ip 127.0.0.1 --port ${port} --replSet rs0 --nounixsocket`
  const server = spawn(argv[0], ['--dbpath', folder, ...options.split(' ')], { stdio: 'ignore' })
  onTestFinished(async () => void (await Promise.all([once(server, 'exit'), server.kill('SIGKILL')])))
  const url = `mongodb://127.0.0.1:${port}/app?serverSelectionTimeoutMS=1000`
  const failure = () => sync(stage.client, url, { table: 'things' }).catch((error) => error.message)
  await expect.poll(failure, { timeout: 30_000 }).toContain('run rs.initiate()')
})

test('a user of admin is told to name that database', async () => {
  await stage.app.db.admin().command({ createUser: 'operator', pwd: 'secret', roles: ['root'] })
  await stage.app.db.collection('guarded').insertOne({ _id: 1 })
  const url = stage.database.url.replace('//', '//operator:secret@')
  await expect(sync(stage.client, url, { table: 'guarded' })).rejects.toThrow('put authSource=admin in the URL')
  const { synced } = await stage.start({ table: 'guarded' }, undefined, `${url}&authSource=admin`)
  expect(await synced()).toEqual({ 1: {} })
})
