import { readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { copyAsKilled, temporaryFolder } from '../../../test/support/api.js'
import { Random, seeds } from '../../../test/support/random.js'
import { parsePlain } from '../../../test/support/segments.js'
import type { DocumentInput } from '../segment/stored-record.js'
import { DiskStorage } from '../store/disk-storage.js'
import { Shard } from './shard.js'

const parse = ({ bytes, start, end }: DocumentInput) =>
  parsePlain({ words: [bytes.toString('utf8', start, Math.min(end, start + 20))], tags: [], numbers: [] })

function put(shard: Shard, id: string, text: string, version: number | bigint = 1) {
  const input = { id, bytes: Buffer.from(text), start: 0, end: Buffer.byteLength(text) }
  return shard.put(input, parse(input), version)
}

function searchable(shard: Shard) {
  const snapshot = shard.acquire()
  const documents = snapshot.leaves.flatMap(({ segment, deleted }) =>
    Array.from({ length: segment.docCount }, (_, doc) => doc)
      .filter((doc) => !deleted?.has(doc))
      .map((doc) => segment.document(doc)),
  )
  snapshot.release()
  return documents.map(({ id, source }) => [id, source.toString()])
}

async function create() {
  const folder = temporaryFolder()
  const storage = await DiskStorage.open(folder)
  const shard = await Shard.create(await storage.create('one', 'first'), { name: 'first' })
  onTestFinished(() => shard.close().then(() => storage.close()))
  return { folder, shard }
}

async function reopen(folder: string) {
  const storage = await DiskStorage.open(folder)
  onTestFinished(() => storage.close())
  const metadata = []
  const shard = await Shard.open((await storage.list())[0], { applyMetadata: (json) => metadata.push(json), parse })
  onTestFinished(() => shard.close())
  return { shard, metadata }
}

const filesOf = (folder: string, ending: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name))

function flipByte(path: string, position: number) {
  const bytes = readFileSync(path)
  bytes[position < 0 ? bytes.length + position : position] ^= 1
  writeFileSync(path, bytes)
}

test.each(seeds(4))('writes, refreshes, commits and merges in any order agree with a map (seed %i)', async (seed) => {
  const random = new Random(seed)
  const { folder, shard } = await create()
  const model = new Map<string, string>()
  const background = []
  for (let step = 0; step < 1200; step++) {
    const id = `id-${random.below(150)}`
    expect(shard.get(id, true)?.source.toString()).toBe(model.get(id))
    model.delete(id)
    if (random.chance(0.25)) shard.delete(id, 1)
    else put(shard, id, model.set(id, `text-${step}`).get(id))

    if (random.chance(0.02)) background.push(shard.flush())
    if (random.chance(0.005)) background.push(shard.forceMerge({ maxSegments: 1 }))
    if (random.chance(0.05)) await shard.sync()
    if (random.chance(0.15)) {
      await shard.refresh()
      expect(searchable(shard)).toEqual([...model])
    }
    if (random.chance(0.005)) {
      await Promise.all([...background, shard.sync()])
      expect(searchable((await reopen(copyAsKilled(folder))).shard)).toEqual([...model])
    }
  }
  await Promise.all(background)
  await shard.close()
  expect(searchable((await reopen(copyAsKilled(folder))).shard)).toEqual([...model])
})

test('a commit or a merge shows no write before its refresh', async () => {
  const { shard } = await create()
  put(shard, 'a', 'old')
  await shard.refresh()
  put(shard, 'a', 'new')
  await shard.forceMerge({ maxSegments: 1 })
  expect(searchable(shard)).toEqual([['a', 'old']])
  expect([true, false].map((realtime) => shard.get('a', realtime)?.source.toString())).toEqual(['new', 'old'])
})

test('a snapshot outlives the merge that removes its files', async () => {
  const { folder, shard } = await create()
  for (const id of ['a', 'b']) {
    put(shard, id, id)
    await shard.flush()
  }
  await shard.refresh()
  const snapshot = shard.acquire()
  await shard.forceMerge({ maxSegments: 1 })
  expect(filesOf(folder, '.segment')).toHaveLength(1)
  expect(snapshot.leaves.map(({ segment }) => segment.document(0).source.toString())).toEqual(['a', 'b'])
  snapshot.release()
})

test('versions, sequence numbers and metadata come back from the log', async () => {
  const { folder, shard } = await create()
  put(shard, 'a', 'text', 2n ** 63n - 1n)
  shard.saveMetadata({ name: 'second' })
  shard.delete('b', 7)
  await shard.sync()
  const reopened = await reopen(copyAsKilled(folder))
  expect(reopened.metadata).toEqual([{ name: 'first' }, { name: 'second' }])
  expect(reopened.shard.current('a')).toEqual({ version: 2n ** 63n - 1n, seqNo: 0, deleted: false })
  expect(reopened.shard.current('b')).toMatchObject({ version: 7, seqNo: 1, deleted: true })
  expect(put(reopened.shard, 'c', 'text')).toBe(2)
})

test('a long log is committed and trimmed unasked', async () => {
  const { folder, shard } = await create()
  for (let round = 0; round < 40; round++) {
    put(shard, `id-${round}`, 'x'.repeat(1 << 20))
    await shard.sync()
  }
  const logBytes = () => filesOf(folder, '.log').reduce((sum, path) => sum + statSync(path).size, 0)
  // This is less than the delay after which any log is committed.
  await expect.poll(logBytes, { timeout: 20_000 }).toBeLessThan(17 << 20)
})

test('a torn end of the log is dropped, and damage before it is an error', async () => {
  const { folder, shard } = await create()
  for (const id of ['a', 'b']) {
    put(shard, id, 'text')
    await shard.sync()
  }
  const [torn, damaged] = [copyAsKilled(folder), copyAsKilled(folder)]
  const [tornLog] = filesOf(torn, '.log')
  truncateSync(tornLog, statSync(tornLog).size - 3)
  expect(searchable((await reopen(torn)).shard)).toEqual([['a', 'text']])

  const [damagedLog] = filesOf(damaged, '.log')
  flipByte(damagedLog, 32)
  await expect(reopen(damaged)).rejects.toThrow(`${damagedLog} is damaged`)
})

test('damage in a segment is an error that names the file', async () => {
  const { folder, shard } = await create()
  put(shard, 'a', 'text')
  await shard.flush()
  const [badIndex, badRecord] = [copyAsKilled(folder), copyAsKilled(folder)]
  flipByte(filesOf(badIndex, '.segment')[0], -40)
  await expect(reopen(badIndex)).rejects.toThrow(/1\.segment is damaged/)

  flipByte(filesOf(badRecord, '.segment')[0], 20)
  const reopened = await reopen(badRecord)
  expect(() => reopened.shard.get('a', true)).toThrow(/1\.segment is damaged/)
})

test('a folder is held by one engine at a time', async () => {
  const folder = temporaryFolder()
  const first = await DiskStorage.open(folder)
  await expect(DiskStorage.open(folder)).rejects.toThrow(`in use by process ${process.pid}`)
  await first.close()
  await (await DiskStorage.open(folder)).close()
  expect(readdirSync(folder)).toEqual([])
})

test('segments that the tiers leave apart are merged once writes pause', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  onTestFinished(() => void vi.useRealTimers())
  const { shard } = await create()
  const segmentCount = () => {
    const snapshot = shard.acquire()
    snapshot.release()
    return snapshot.leaves.length
  }
  for (const id of ['a', 'b', 'c']) {
    put(shard, id, id.repeat(500_000))
    await shard.refresh()
  }
  const before = searchable(shard)
  await shard.sync()
  expect(segmentCount()).toBe(3)
  await vi.advanceTimersByTimeAsync(10_000)
  vi.useRealTimers()
  await vi.waitUntil(() => segmentCount() === 1, 30_000)
  expect(searchable(shard)).toEqual(before)
})
