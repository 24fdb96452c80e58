import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { connect, defineIndex, field } from '../../src/index.js'
import { killServer, PORTS, startServer } from './servers/control.js'

const DOCUMENTS = 60_000
const ports = PORTS.spare
let urls: string[]

beforeAll(async () => {
  const shared = [
    `discovery.seed_hosts=${ports.map((port) => `127.0.0.1:${port + 1}`)}`,
    'cluster.initial_master_nodes=n0,n1,n2',
  ]
  const starts = ports.map((port, place) =>
    startServer('elasticsearch', port, ['cluster.name=trio', `node.name=n${place}`, ...shared]),
  )
  // If one fails, the others must be up before they can be killed.
  await Promise.allSettled(starts)
  urls = await Promise.all(starts)
  await fetch(`${urls[0]}/_cluster/health?wait_for_nodes=3&timeout=120s`)
})
afterAll(() => Promise.all(ports.map(killServer)))

test('a cluster found from one node loses that node in the middle of a load, and no document', async () => {
  const client = await connect(urls[0], { discovery: true })
  onTestFinished(() => client.close())
  expect(
    client
      .metrics()
      .map(({ origin }) => origin)
      .sort(),
  ).toEqual(urls)
  const settings = { number_of_shards: 3, number_of_replicas: 1 }
  const index = client.index(defineIndex('numbers', { value: field.integer() }, { settings }))
  await index.ensure()
  await client.api.cluster.health({ index: index.name, wait_for_status: 'green' })

  let killed: Promise<void> | undefined
  async function* source() {
    for (let value = 0; value < DOCUMENTS; value++) {
      if (value === DOCUMENTS / 3) killed = killServer(ports[0])
      if (value === DOCUMENTS - 10_000) await killed
      yield { value }
    }
  }
  const stats = await index.bulk(source(), { flushBytes: 30_000 })
  expect(stats).toMatchObject({ succeeded: DOCUMENTS, failed: 0 })
  expect(stats.retried).toBeGreaterThan(0)

  await client.api.cluster.health({
    wait_for_nodes: 2,
    wait_for_status: 'yellow',
    wait_for_no_initializing_shards: true,
  })
  await index.refresh()
  const values: number[] = []
  for await (const hit of index.scan({}, { pageSize: 10_000 })) values.push(hit._source.value)
  expect([values.length, new Set(values).size]).toEqual([DOCUMENTS, DOCUMENTS])
  expect(client.metrics().filter(({ alive }) => !alive)).toMatchObject([{ origin: urls[0] }])
})
