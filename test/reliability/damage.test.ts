import { cpSync, readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { crc32 } from 'node:zlib'
import { beforeAll, beforeEach, expect, test, vi } from 'vitest'
import { Engine } from '../../src/engine/engine.js'
import { FORMAT_VERSION } from '../../src/engine/store/file-header.js'
import { verifyFolder } from '../../src/engine/store/verify-folder.js'
import { callerOf, openEngine, temporaryFolder } from '../support/api.js'
import { scratchFolder, startCommand } from '../support/command.js'
import { Random } from '../support/random.js'

/** As a kill would leave it: `hurt` has a segment and two writes in its log, and `well` has one document. */
const original = scratchFolder()
const source = scratchFolder()
let hurt: string

beforeAll(async () => {
  const engine = await Engine.open({ folder: source })
  const call = callerOf(engine)
  await call('PUT /well/_doc/1?refresh', { text: 'fine' })
  await call('PUT /hurt/_doc/1', { text: 'in a segment' })
  await call('POST /hurt/_flush')
  for (const id of [2, 3]) await call(`PUT /hurt/_doc/${id}`, { text: 'in the log' })
  hurt = `limber-index-${(await call('GET /hurt/_settings')).body.hurt.settings.index.uuid}`
  cpSync(source, original, { recursive: true, filter: (path) => !path.endsWith('.lock') })
  await engine.close()
})

beforeEach(() => {
  vi.spyOn(process, 'emitWarning').mockReturnValue()
})

function copy() {
  const folder = temporaryFolder()
  cpSync(original, folder, { recursive: true })
  return folder
}

const fileIn = (folder, ending) =>
  join(
    folder,
    hurt,
    readdirSync(join(folder, hurt)).find((name) => name.endsWith(ending)),
  )

function rewrite(path, change) {
  const bytes = readFileSync(path)
  change(bytes)
  writeFileSync(path, bytes)
}

async function problemsIn(folder) {
  const found = []
  for await (const { problems } of verifyFolder(folder)) found.push(...problems)
  return found
}

const contentsOf = (folder) =>
  readdirSync(folder, { recursive: true })
    .sort()
    .map((name) => [name, statSync(join(folder, name)).isFile() && readFileSync(join(folder, name), 'hex')])

async function expectDamageIn(folder, path) {
  expect(await problemsIn(folder)).toEqual([expect.stringContaining(path)])
  const { engine, call } = await openEngine({ folder })
  const { status, body } = await call('GET /hurt/_search')
  expect([status, JSON.stringify(body)]).toEqual([500, expect.stringContaining(basename(path))])
  expect((await call('GET /well/_search')).body.hits.hits).toHaveLength(1)
  await engine.close()
}

test.each(['manifest', '.segment', '.log'])(
  'a changed bit anywhere in a %s is an error that names it',
  async (ending) => {
    const random = new Random(1)
    const { size } = statSync(fileIn(original, ending))
    for (const place of [0, 9, 13, 17, size - 1, ...random.list(12, () => random.below(size))]) {
      const folder = copy()
      rewrite(fileIn(folder, ending), (bytes) => (bytes[place] ^= 1 << random.below(8)))
      await expectDamageIn(folder, fileIn(folder, ending))
    }
  },
)

test.each(['manifest', '.segment', '.log'])(
  'a %s that is missing or empty is an error that names it',
  async (ending) => {
    for (const harm of [rmSync, truncateSync]) {
      const folder = copy()
      const path = fileIn(folder, ending)
      harm(path)
      await expectDamageIn(folder, path)
    }
  },
)

test("an index's folder that is missing is an error, and no silent gap", async () => {
  const folder = copy()
  rmSync(join(folder, hurt), { recursive: true })
  await expectDamageIn(folder, join(folder, hurt, 'manifest'))
})

test.each([
  ['cut short', (path) => truncateSync(path, statSync(path).size - 3), 2],
  ['followed by zeros', (path) => truncateSync(path, statSync(path).size + 700), 3],
  ['followed by noise', (path) => writeFileSync(path, 'not a frame at all', { flag: 'a' }), 3],
])('a log that is %s opens, and takes more', async (_, tear, kept) => {
  const folder = copy()
  tear(fileIn(folder, '.log'))
  expect(await problemsIn(folder)).toEqual([])
  const { call } = await openEngine({ folder })
  await call('PUT /hurt/_doc/4?refresh', { text: 'more' })
  expect((await call('GET /hurt/_count')).body.count).toBe(kept + 1)
  expect(await problemsIn(folder)).toEqual([])
})

test('a last write that is all there and altered is damage, whatever follows it', async () => {
  const folder = copy()
  const path = fileIn(folder, '.log')
  rewrite(path, (bytes) => bytes.fill('x', bytes.length - 3))
  writeFileSync(path, 'and more', { flag: 'a' })
  await expectDamageIn(folder, path)
})

test('a damaged index is red, takes no write, is left as it was, and can be deleted', async () => {
  const folder = copy()
  rewrite(fileIn(folder, 'manifest'), (bytes) => bytes.fill(0, 20, 30))
  const before = contentsOf(join(folder, hurt))
  const { call } = await openEngine({ folder })
  expect((await call('GET /_cat/indices?format=json&h=index,health,docs.count')).body).toEqual([
    { index: 'hurt', health: 'red', 'docs.count': null },
    { index: 'well', health: 'green', 'docs.count': '1' },
  ])
  expect((await call('GET /_cluster/health')).body).toMatchObject({ status: 'red', unassigned_shards: 1 })
  expect((await call('GET /_cluster/health?wait_for_status=green&timeout=1ms')).status).toBe(408)
  expect((await call('GET /_cluster/health/well')).body.status).toBe('green')
  for (const line of ['GET /hurt/_doc/1', 'GET /hurt/_count', 'GET /hurt/_mapping', 'DELETE /hurt/_doc/1']) {
    expect((await call(line)).body.error.type, line).toBe('corrupt_index_exception')
  }
  expect((await call('PUT /hurt/_doc/9', {})).status).toBe(500)
  expect(contentsOf(join(folder, hurt))).toEqual(before)

  expect((await call('DELETE /hurt')).status).toBe(200)
  expect((await call('PUT /hurt/_doc/1', {})).status).toBe(201)
  expect(await problemsIn(folder)).toEqual([])
})

test('without its state, which holds the aliases, a folder does not open', async () => {
  const folder = copy()
  rmSync(join(folder, 'limber-state'))
  await expect(Engine.open({ folder })).rejects.toThrow(/limber-state is damaged: it is missing/)
})

test('a folder of a newer format is refused untouched', async () => {
  const folder = copy()
  writeFileSync(join(folder, 'limber-index-new.unfinished'), '')
  rewrite(join(folder, 'limber-state'), (bytes) => {
    bytes.writeUInt32LE(FORMAT_VERSION + 1, 8)
    bytes.writeUInt32LE(crc32(bytes.subarray(0, 12)), 12)
  })
  const before = contentsOf(folder)
  await expect(Engine.open({ folder })).rejects.toThrow(
    new RegExp(`format version ${FORMAT_VERSION + 1}.*Upgrade Limber`),
  )
  expect(contentsOf(folder)).toEqual(before)
})

test('limber check says which index and file, and changes nothing', async () => {
  const folder = copy()
  const check = () => startCommand(['check', '--at', folder], folder).ended
  expect(await check()).toMatchObject({ code: 0, stdout: expect.stringContaining('all are intact'), stderr: '' })
  rewrite(fileIn(folder, '.segment'), (bytes) => bytes.fill(0, 20, 22))
  const before = contentsOf(folder)
  const { code, stdout, stderr } = await check()
  expect([code, stdout.includes('DAMAGED hurt'), stdout.includes('ok      well')]).toEqual([1, true, true])
  expect(stderr).toContain(fileIn(folder, '.segment'))
  expect(contentsOf(folder)).toEqual(before)
})
