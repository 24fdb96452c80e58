// What holds for every database.
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, inject, onTestFinished, test, vi } from 'vitest'
import { connect, defineIndex, field, removeSync, sync, verifySync } from '../../../src/index.js'
import { startCommand, startServe } from '../../support/command.js'
import { Random } from '../../support/random.js'
import { PASSWORD } from '../servers/database.js'
import { documentsIn, FIRST_PORT, items, type Stage } from './stage.js'

export const PATIENTLY = { timeout: 30_000, interval: 50 }

export function everyDatabase(stage: Stage) {
  async function filled(table: string, rows: number) {
    await stage.app.create(table)
    await stage.app.insert(table, items(1, rows))
  }

  test.each(['memory:', 'elasticsearch', 'opensearch'] as const)(
    'every kind of change arrives in %s',
    async (target) => {
      const { app } = stage
      const client = await connect(target === 'memory:' ? target : inject(target))
      const table = `changes_${stage.kind}_${target.slice(0, 4)}`
      onTestFinished(async () => {
        await client.api.indices.delete({ index: table })
        await client.close()
      })
      await filled(table, 300)
      const { synced, notices } = await stage.start({ table }, client)
      expect(await synced()).toEqual(await app.documents(table))

      await app.insert(table, items(301, 310))
      await app.update(table, 5, 50, { name: "it's changed" })
      await app.delete(table, 40, 60)
      await app.changeKey(table, 7, 7000)
      expect(await synced()).toEqual(await app.documents(table))
      expect(notices).toEqual([])

      await app.addColumn(table, 'stars', 5)
      expect(await synced()).toEqual(await app.documents(table))
      expect(await client.index(table).count({ term: { stars: 5 } })).toBe(289)

      await app.truncate(table)
      await app.insert(table, items(3, 4))
      expect(await synced()).toEqual(await app.documents(table))
      expect(await client.index(table).count()).toBe(2)
    },
  )

  test('random writes end equal, with the sync killed 20 times and both sides restarted', async () => {
    const { app, database, folder } = stage
    const random = new Random(9)
    const serve = () => startServe(['--at', 'served', '--port', String(FIRST_PORT + 1)], folder)
    let target = await serve()
    const args = ['--table', 'chaos', '--at', target.url]
    await filled('chaos', 8000)

    let isWriting = true
    let [nextId, writes] = [100_000, 0]
    const anyId = () => (random.chance(0.5) ? random.between(1, 300) : random.between(1, 8000))
    const kinds = [
      (id: number) => app.update('chaos', id, id + random.below(30), { amount: random.below(1e6) }),
      (id: number) => app.update('chaos', id, id, { name: `name ${random.below(1e6)}` }),
      (id: number) => app.delete('chaos', id, id + random.below(3)),
      (id: number) => app.insert('chaos', items(id, id)),
      (id: number) => app.changeKey('chaos', id, nextId++),
    ]
    const writers = [1, 2].map(async () => {
      // A write fails while the database is down, or if its key is taken.
      while (isWriting)
        await random
          .pick(kinds)(anyId())
          .then(
            () => writes++,
            () => undefined,
          )
          .then(() => sleep(25))
    })

    let running = stage.command(args)
    onTestFinished(async () => {
      isWriting = false
      running.child.kill('SIGKILL')
      await target.stop('SIGKILL')
    })
    const client = await connect(target.url)
    const ownerPid = async () => {
      await client.index('.limber-sync').refresh()
      return (await client.index('.limber-sync').search()).hits.hits[0]._source.owner.pid
    }
    const isAtWork = () =>
      vi.waitFor(async () => expect(await ownerPid(), running.output.stderr).toBe(running.child.pid), PATIENTLY)
    for (let kills = 0; kills < 20; kills++) {
      await isAtWork()
      await sleep(random.below(kills % 5 === 4 ? 1500 : 200))
      running.child.kill('SIGKILL')
      expect((await running.ended).code).toBe(null)
      running = stage.command(args)
    }

    await vi.waitFor(() => expect(running.output.stdout).toContain('Following changes'), PATIENTLY)
    await database.restart()
    await vi.waitFor(() => app.insert('chaos', items(0, 0)), PATIENTLY)
    await vi.waitFor(async () => expect(await client.index('chaos').exists(0)).toBe(true), PATIENTLY)
    await target.stop('SIGKILL')
    await sleep(300)
    target = await serve()
    await sleep(300)
    isWriting = false
    await Promise.all(writers)

    // This one finds the first at work, and waits for it.
    const second = await stage.command([...args, '--once']).ended
    expect(second.stderr).toContain(`held by process ${running.child.pid}`)
    expect(await documentsIn(client, 'chaos')).toEqual(await app.documents('chaos'))
    expect(writes).toBeGreaterThan(100)
    running.child.kill('SIGTERM')
    const { code, stdout, stderr } = await running.ended
    expect(code).toBe(0)
    expect(stdout + stderr).not.toContain(PASSWORD)
    await removeSync(client, database.url, { table: 'chaos' })
    await client.close()
  })

  test('a first load resumes, and takes in what changed on both sides of where it stopped', async () => {
    const { app } = stage
    await filled('resumed', 3000)
    const stopping = new AbortController()
    let reached = 0
    const first = await stage.start({
      table: 'resumed',
      signal: stopping.signal,
      onProgress({ loaded }) {
        reached = loaded
        if (loaded > 300) stopping.abort()
      },
    })
    await expect(first.done).rejects.toThrow('aborted')
    await app.delete('resumed', 1, 2)
    await app.update('resumed', 200, 2000, { amount: -1 })

    let loaded = 0
    const second = await stage.start({ table: 'resumed', onProgress: (progress) => (loaded = progress.loaded) })
    expect(await second.synced()).toEqual(await app.documents('resumed'))
    expect(loaded).toBe(3000 - reached)
    expect(loaded).toBeGreaterThan(0)
  })

  test('a typed index takes transformed rows, with related rows that follow their changes', async () => {
    const { app } = stage
    for (const table of ['books', 'reviews', 'authors']) await app.create(table)
    await app.keepOldValues('reviews')
    await app.insert('authors', [
      { id: 1, name: 'Ann', amount: 0 },
      { id: 2, name: 'Bo', amount: 0 },
    ])
    await app.insert('books', [
      { id: 1, name: 'One', amount: 1 },
      { id: 2, name: 'Two', amount: 9 },
      { id: 3, name: 'draft', amount: 1 },
    ])
    await app.insert('reviews', [
      { id: 1, name: 'good', amount: 1 },
      { id: 2, name: 'dull', amount: 1 },
    ])
    const index = defineIndex('library', {
      title: field.text(),
      author: field.keyword().nullable(),
      reviews: field.text().array(),
    })
    const { synced, rejections } = await stage.start({
      table: 'books',
      index,
      related: {
        author: { table: 'authors', localKey: 'amount', columns: ['name'] },
        reviews: { table: 'reviews', foreignKey: 'amount', exclude: ['amount'] },
      },
      transform({ name, author, reviews }) {
        if (name === 'broken') throw new Error('no title')
        return name === 'draft'
          ? null
          : { title: name, author: author?.name ?? null, reviews: reviews.map((one) => one.name) }
      },
    })
    expect(await synced()).toEqual({
      1: { title: 'One', author: 'Ann', reviews: ['good', 'dull'] },
      2: { title: 'Two', author: null, reviews: [] },
    })

    await app.update('reviews', 2, 2, { amount: 2 })
    await app.update('authors', 1, 1, { name: 'Anne' })
    await app.update('books', 3, 3, { name: 'Three' })
    expect(await synced()).toEqual({
      1: { title: 'One', author: 'Anne', reviews: ['good'] },
      2: { title: 'Two', author: null, reviews: ['dull'] },
      3: { title: 'Three', author: 'Anne', reviews: [] },
    })

    await app.delete('reviews', 2, 2)
    await app.update('books', 1, 1, { name: 'draft' })
    await app.update('books', 3, 3, { name: 'broken' })
    expect(await synced()).toEqual({ 2: { title: 'Two', author: null, reviews: [] } })
    expect(rejections).toEqual([{ table: 'books', id: '3', reason: 'transform failed: no title' }])
  })

  test('a value that the index refuses is reported, and the rest of its row arrives', async () => {
    await filled('picky', 2)
    await stage.app.update('picky', 1, 1, { name: '12' })
    const index = defineIndex('picky', { name: field.integer() })
    const { synced, rejections } = await stage.start({ table: 'picky', index, columns: ['name', 'amount'] })
    expect(await synced()).toEqual({ 1: { name: '12', amount: 0 }, 2: { amount: 1 } })
    expect(rejections).toEqual([{ table: 'picky', id: '2', field: 'name', reason: expect.stringContaining('item 2') }])
  })

  test('lost history rebuilds behind an alias, while searches see the old documents', async () => {
    const { app, client } = stage
    await filled('lost', 2000)
    const first = await stage.start({ table: 'lost' })
    await first.caughtUp()
    await first.stop()
    await client.api.indices.putAlias({ index: 'lost', name: 'also' })
    await app.delete('lost', 1, 100)
    await app.loseHistory()

    const counts: Promise<number>[] = []
    const second = await stage.start({ table: 'lost', onProgress: () => counts.push(client.index('lost').count()) })
    expect(await second.synced()).toEqual(await app.documents('lost'))
    expect(second.notices).toEqual([expect.stringContaining('Rebuilding "lost"')])
    expect(new Set(await Promise.all(counts))).toEqual(new Set([2000, 1900]))
    expect(await client.api.indices.getAlias({ index: 'lost' })).toEqual({
      lost_v2: { aliases: { lost: {}, also: {} } },
    })

    await app.delete('lost', 101, 101)
    expect(await second.synced()).not.toHaveProperty('101')
  })

  test('the command loads several tables once, verifies, repairs and removes', async () => {
    const odd = 'Odd "na`me\''
    await filled(odd, 30)
    await filled('plain', 3)
    const run = (...args: string[]) =>
      stage.command(['--table', `${odd},plain`, '--exclude', 'plain.amount', ...args]).ended
    expect(await run('--once')).toMatchObject({
      code: 0,
      stdout: '"odd-na-me" has caught up, and holds 30 documents.\n"plain" has caught up, and holds 3 documents.\n',
    })

    const client = await connect(`${stage.folder}/limber-data`)
    expect(Object.values(await documentsIn(client, 'plain')).map((one) => one.amount ?? one.name)).toEqual([
      'item 1',
      'item 2',
      'item 3',
    ])
    await client.index('plain').delete('1')
    await client.index('plain').put('2', { name: 'wrong' }, { version: 9e12, version_type: 'external' })
    await client.index('plain').put('not a key', { name: 'stray' })
    await client.close()

    const verified = await run('--verify')
    expect(verified.code).toBe(1)
    expect(verified.stdout).toMatch(/30 rows\.\nmissing 1\nchanged 2: (id, )?name\nextra not a key\n"plain" differs/)
    expect(await run('--repair')).toMatchObject({ code: 0, stdout: expect.stringContaining('Repaired 3 documents') })
    expect(await run('--verify')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('"plain" equals plain: 3 rows.'),
    })
    expect((await run('--remove')).stdout).toContain('Removed the checkpoint')
  })

  test('a table that does not exist is named, with those that do', async () => {
    await stage.app.create('articles')
    await expect(sync(stage.client, stage.database.url, { table: 'prodcts' })).rejects.toThrow(
      /no "prodcts"\. It has .*articles/,
    )
  })
}

/** What does not depend on the database, and so is run on one. */
export function anyDatabase(stage: Stage) {
  async function filled(table: string) {
    await stage.app.create(table)
    await stage.app.insert(table, items(1, 5))
  }

  test('the checkpoint does not pass a write that was not acknowledged', async () => {
    let isRefusing = false
    const refuseBulk = (request, next) =>
      isRefusing && request.path.includes('_bulk') ? Promise.reject(new Error('refused')) : next(request)
    const client = await connect(`${stage.folder}/refusing`, { interceptors: [refuseBulk] })
    onTestFinished(() => client.close())
    await filled('held')
    const first = await stage.start({ table: 'held' }, client)
    await first.caughtUp()
    isRefusing = true
    await stage.app.update('held', 1, 1, { name: 'late' })
    await vi.waitFor(() => expect(first.notices.join()).toContain('refused'), PATIENTLY)
    await sleep(1500)
    await first.stop()

    isRefusing = false
    const second = await stage.start({ table: 'held' }, client)
    expect((await second.synced())[1].name).toBe('late')
    expect(second.notices).toEqual([])
  })

  test('a second sync of the same index waits, and takes over', async () => {
    await filled('shared')
    const first = await stage.start({ table: 'shared' })
    const second = await stage.start({ table: 'shared' })
    expect(second.notices).toEqual([expect.stringContaining('Waiting to take over')])
    expect(Object.keys(await second.synced())).toHaveLength(5)
    await first.stop()
    await stage.app.delete('shared', 1, 1)
    expect(Object.keys(await second.synced())).toHaveLength(4)
  })

  test("an index with others' documents is left alone, until a repair is asked for", async () => {
    const { client, database } = stage
    await filled('taken')
    await filled('rival')
    await client.index('taken').put('mine', { note: 'keep' })
    await expect(sync(client, database.url, { table: 'taken' })).rejects.toThrow('did not come from')
    expect(await verifySync(client, database.url, { table: 'taken', repair: true })).toMatchObject([
      { missing: 5, extra: 1 },
    ])
    expect(await (await stage.start({ table: 'taken' })).synced()).toEqual(await stage.app.documents('taken'))
    await expect(sync(client, database.url, { table: 'rival', index: 'taken' })).rejects.toThrow('follows')
    await expect(verifySync(client, database.url, { table: 'taken', exclude: ['name'] })).rejects.toThrow(
      'other columns',
    )
  })

  test('an index that is deleted under the sync is made again, with its mapping', async () => {
    await filled('vanishing')
    const { synced } = await stage.start({ table: 'vanishing' })
    await synced()
    await stage.client.api.indices.delete({ index: 'vanishing' })
    await stage.app.insert('vanishing', items(6, 6))
    await sleep(100)
    expect(await synced()).toEqual(await stage.app.documents('vanishing'))
    const [{ mappings }] = Object.values(await stage.client.api.indices.getMapping({ index: 'vanishing' }))
    expect(mappings.properties.amount.type).toBe('integer')
  })

  test('changed options load again, a changed definition rebuilds, and a table can be added', async () => {
    await filled('growing')
    await filled('added')
    const run = async (options) => {
      const running = await stage.start(options)
      const documents = await running.synced('growing')
      await running.stop()
      return [documents[1], running.notices.join()]
    }
    await run({ table: 'growing' })
    expect(await run({ table: 'growing', columns: ['name'] })).toEqual([
      { name: 'item 1' },
      expect.stringContaining('again'),
    ])
    const index = defineIndex('growing', { name: field.keyword() })
    expect((await run({ table: 'growing', index }))[1]).toContain('Rebuilding "growing", as "name" is text')
    await run({ tables: [{ table: 'growing', index }, 'added'] })
    expect(await stage.client.index('growing').count({ term: { name: 'item 1' } })).toBe(1)
    expect(await stage.client.index('added').count()).toBe(5)
  })

  test('while the command follows, the other commands reach its folder', async () => {
    await filled('reached')
    const args = ['--table', 'reached', '--at', 'followed']
    const { child, output, ended } = stage.command(args)
    onTestFinished(() => void child.kill('SIGKILL'))
    await vi.waitFor(() => expect(output.stdout).toContain('Following changes'), PATIENTLY)
    const found = await startCommand(['search', 'reached', 'item', '--at', 'followed'], stage.folder).ended
    expect(found.stdout).toContain('5')
    expect(await stage.command([...args, '--verify']).ended).toMatchObject({ code: 0 })
    child.kill('SIGINT')
    expect(await ended).toMatchObject({ code: 0, stderr: '' })
    expect((await stage.command([...args, '--remove']).ended).stdout).toContain('Removed')
  })

  test('a listener that throws, or a client that is closed, ends the sync', async () => {
    await filled('ending')
    const onProgress = () => {
      throw new Error('from the listener')
    }
    await expect((await stage.start({ table: 'ending', onProgress })).done).rejects.toThrow('from the listener')

    const client = await connect('memory:')
    const running = await sync(client, stage.database.url, { table: 'ending', onNotice: () => undefined })
    await client.close()
    await expect(running.caughtUp()).rejects.toThrow('closed')
  })
}
