// The applications' own suites, run unchanged on a real cluster and on real databases.
import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { type AddressInfo, connect, createServer, type Socket } from 'node:net'
import { promisify } from 'node:util'
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from 'vitest'
import { articlesSuite } from '../../examples/articles/articles.suite.js'
import { launcher } from '../../examples/plumbing/launch.js'
import { productsSuite } from '../../examples/products/products.suite.js'
import { schoolSuite } from '../../examples/school/school.suite.js'
import { tagsSuite } from '../../examples/tags/tags.suite.js'
import { scratchFolder } from '../support/command.js'
import { PORTS } from './servers/control.js'
import { type Database, startDatabase } from './servers/database.js'

const KINDS = ['postgres', 'mysql', 'mongodb'] as const
const cluster = inject('elasticsearch')
const databases: Record<string, Database> = {}

beforeAll(async () => {
  await Promise.all(
    KINDS.map(async (kind, place) => {
      databases[kind] = await startDatabase(kind, PORTS.elasticsearch + 30 + place)
    }),
  )
})
afterAll(() => Promise.all(Object.values(databases).map((database) => database.stop())))

async function deleteIndices() {
  const found = await fetch(`${cluster}/tags,articles,shop-*,school-*,.limber-sync/_alias?ignore_unavailable=true`)
  for (const index of Object.keys(await found.json())) await fetch(`${cluster}/${index}`, { method: 'DELETE' })
}

function onCluster(title: string, suite: typeof tagsSuite, kind?: (typeof KINDS)[number]) {
  describe(`${title}, on Elasticsearch${kind ? ` and ${kind}` : ''}`, () => {
    beforeAll(deleteIndices)
    afterAll(deleteIndices)
    suite(() => ({ LIMBER_URL: cluster, DATABASE_URL: kind ? databases[kind].url : '' }))
  })
}

onCluster('products', productsSuite)
onCluster('articles', articlesSuite)
onCluster('tags', tagsSuite, 'postgres')
onCluster('tags', tagsSuite, 'mysql')
onCluster('school', schoolSuite)
for (const kind of KINDS) onCluster('school', schoolSuite, kind)

/** A way to the cluster that can be cut. */
async function startRelay() {
  const { hostname, port } = new URL(cluster)
  const sockets: Socket[] = []
  let isCut = false
  const relay = createServer((socket) => {
    if (isCut) return void socket.destroy()
    const upstream = connect(Number(port), hostname).on('error', () => socket.destroy())
    socket.on('error', () => upstream.destroy())
    socket.pipe(upstream).pipe(socket)
    sockets.push(socket, upstream)
  })
  await once(relay.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void relay.close())
  return {
    url: `http://127.0.0.1:${(relay.address() as AddressInfo).port}`,
    cut() {
      isCut = true
      for (const socket of sockets) socket.destroy()
    },
    mend() {
      isCut = false
    },
  }
}

function outagesSuite(environment) {
  const { serve } = launcher('tags', environment)

  test('it outlasts a crash of the database, and a cluster that comes back empty', async () => {
    const relay = await startRelay()
    const server = await serve({ LIMBER_URL: relay.url })
    const create = async (name: string) => (await server.call('POST', '/api/tag', { name })).status
    expect(await create('outage before')).toBe(200)

    relay.cut()
    await deleteIndices()
    await databases.postgres.restart()
    expect(await create('outage during')).toBe(200)
    relay.mend()

    const search = async () => (await server.call('GET', '/api/tag/search?keyword=outage')).body.matches
    await expect.poll(search, { timeout: 30_000 }).toMatchObject([{ name: 'outage before' }, { name: 'outage during' }])
    expect(await server.stop()).toMatchObject({ code: 0 })
  })
}
onCluster('tags', outagesSuite, 'postgres')

describe('npm run example:NAME', () => {
  const env = { ...process.env, DATA_DIR: scratchFolder(), PORT: '0', LIMBER_URL: '' }
  const run = (...args: string[]) => promisify(execFile)('npm', ['run', '-s', 'example:articles', ...args], { env })

  test('it runs the application, and reports a mistake in one line', async () => {
    expect((await run()).stdout).toContain('7 added')
    await expect(run('--', 'index', '--pages', '0')).rejects.toMatchObject({
      code: 1,
      stderr: 'articles: pages must be a whole number from 1 to 10000\n',
    })
  })
})
