import { beforeEach, expect, test, vi } from 'vitest'
import { Engine } from '../../src/engine/engine.js'
import { FolderLock } from '../../src/engine/store/folder-lock.js'
import { verifyFolder } from '../../src/engine/store/verify-folder.js'
import { callerOf, temporaryFolder } from '../support/api.js'
import { Random } from '../support/random.js'
import { type Crash, systemError, TwinDisk } from '../support/twin-disk.js'
import { contentsOf, Ledger, writeSome } from './ledger.js'

beforeEach(() => {
  vi.spyOn(process, 'emitWarning').mockReturnValue()
})

/** The lock is on the real disk, in the folder that the twin stands in for. */
const openOn = (disk: TwinDisk) => Engine.open({ folder: disk.path, fileSystem: disk })

/** Writes, refreshes, commits, merges, swaps an alias, deletes indices and closes. It goes on after any failure. */
async function liveALife(disk: TwinDisk, ledger: Ledger) {
  const engine = await openOn(disk).catch(() => openOn(disk))
  const call = callerOf(engine)
  const random = new Random(1)
  const succeeds = (line, body?) => async () => (await call(line, body)).status < 300
  const create = (index) => ledger.record([[index, true]], succeeds(`PUT /${index}`))
  const removalOf = (index) => ledger.keys.filter((key) => key.split('/')[0] === index).map((key) => [key, undefined])
  const write = (index, prefix = '') => {
    const ids = new Set(random.list(4, () => prefix + random.below(8)))
    return writeSome(call, ledger, index, [...ids], () => random.chance(0.3))
  }

  for (const index of ['kept', 'old', 'doomed']) {
    if (!(await create(index))) await create(index)
    await write(index)
  }
  await ledger.record([['@current', 'old']], succeeds('PUT /old/_alias/current'))
  for (const chore of ['_refresh', '_flush', '_flush', '_forcemerge?max_num_segments=1']) {
    await Promise.all([
      write('kept', 'a'),
      call(`POST /kept/${chore}`),
      write('kept', 'b').then(() => write('kept', 'b')),
    ])
  }
  const actions = [{ add: { index: 'kept', alias: 'current' } }, { remove_index: { index: 'old' } }]
  await ledger.record([['@current', 'kept'], ...removalOf('old')], succeeds('POST /_aliases', { actions }))
  await call('POST /doomed/_flush')
  await ledger.record(removalOf('doomed'), succeeds('DELETE /doomed'))
  const resumed = await write('kept')
  await engine.close().catch(() => undefined)
  return resumed
}

async function expectToRecover(disk: TwinDisk, ledger: Ledger, where: string) {
  const engine = await openOn(disk)
  ledger.verify(await contentsOf(callerOf(engine)), where)
  return engine
}

test.each<Crash>(['kill', 'lose all', 'tear'])(
  'a crash (%s) at any operation loses nothing acknowledged',
  { timeout: 180_000 },
  async (crash) => {
    // These thousands of openings would spend their time on the real disk's lock. The other tests here take it.
    vi.spyOn(FolderLock, 'acquire').mockResolvedValue({ release: async () => undefined })
    const [disk, ledger, random] = [new TwinDisk(temporaryFolder()), new Ledger(), new Random(1)]
    const moments = []
    disk.onOperation = () => moments.push([disk.after(crash, random), ledger.copy()])
    await liveALife(disk, ledger)
    expect(moments.length).toBeGreaterThan(200)

    for (const [number, [crashed, known]] of moments.entries()) {
      const engine = await expectToRecover(crashed, known, `operation ${number}`)
      // The recovered engine must keep its promises too, if the power fails next.
      await known.record([['later', true]], () => writeSome(callerOf(engine), known, 'later', ['1'], () => false))
      const again = crashed.after('tear', random)
      await engine.close()
      await (await expectToRecover(again, known, `operation ${number}, then a power cut`)).close()
      for await (const { problems } of verifyFolder(again.path, again)) expect(problems).toEqual([])
    }
  },
)

test('an error from any one operation loses nothing acknowledged, and writing goes on', async () => {
  const folder = temporaryFolder()
  let failedWrites = 0
  for (let failing = 0, operations = Infinity; failing < operations; failing++) {
    const [disk, ledger] = [new TwinDisk(folder), new Ledger()]
    operations = 0
    disk.onOperation = (kind) => {
      if (operations++ === failing) throw systemError(kind === 'sync' ? 'EIO' : 'ENOSPC')
    }
    if (!(await liveALife(disk, ledger))) failedWrites++
    await (await expectToRecover(disk.after('lose all', new Random(1)), ledger, `operation ${failing}`)).close()
  }
  // The last write fails only when the failing operation is its own write or its own sync.
  expect(failedWrites).toBe(2)
})

test.each([
  ['write', 'ENOSPC', /Could not write to .*ENOSPC.*Free some space/],
  ['sync', 'EIO', /Could not write to .*EIO.*Check the disk/],
])('while each %s gives %s, writes fail and reads go on', async (failing, code, advice) => {
  const disk = new TwinDisk(temporaryFolder())
  const engine = await openOn(disk)
  const call = callerOf(engine)
  await call('PUT /notes/_doc/before?refresh', { text: 'safe' })
  await call('PUT /ballast')
  disk.onOperation = (kind) => {
    if (kind === failing) throw systemError(code)
  }
  for (const line of ['PUT /notes/_doc/first', 'PUT /notes/_doc/second', 'DELETE /notes/_doc/before', 'PUT /other']) {
    const { status, body } = await call(line, line.includes('PUT /notes') ? { text: 'new' } : undefined)
    expect([status, body.error.reason], line).toEqual([500, expect.stringMatching(advice)])
  }
  expect((await call('GET /notes/_search?q=safe')).body.hits.total.value).toBe(1)
  expect((await call('GET /notes/_doc/second')).status).toBe(404)
  if (code === 'ENOSPC') expect((await call('DELETE /ballast')).status).toBe(200)

  disk.onOperation = () => undefined
  expect((await call('DELETE /notes/_doc/before')).status).toBe(200)
  expect((await call('PUT /notes/_doc/after', { text: 'resumed' })).status).toBe(201)
  const crashed = disk.after('lose all', new Random(1))
  await engine.close()
  const reopened = await openOn(crashed)
  const { docs } = (await callerOf(reopened)('POST /notes/_mget', { ids: ['before', 'second', 'after'] })).body
  await reopened.close()
  expect(docs.map(({ found }) => found)).toEqual([false, false, true])
})
