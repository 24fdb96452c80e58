import { execFile } from 'node:child_process'
import { setTimeout } from 'node:timers/promises'
import { promisify } from 'node:util'
import { expect, onTestFinished, test } from 'vitest'
import { callerOf, sendOverHttp, temporaryFolder } from '../support/api.js'
import { startCommand, startServe } from '../support/command.js'
import { Random } from '../support/random.js'

const SECONDS = Number(process.env.SOAK_SECONDS ?? 20)
const CONNECTIONS = 64
/** The data stops growing early, so any later growth of memory is a leak. */
const IDS_EACH = 300
const SAMPLES = 40
/** The heap and the caches take about this long to reach their working size. */
const SETTLED_SECONDS = 120

/** A number of four digits would be read as a year. */
const START = Date.UTC(2024, 0)
const WORDS = Array.from({ length: 2000 }, (_, place) => `word${place}`)
const PROPERTIES = {
  owner: { type: 'keyword' },
  text: { type: 'text' },
  amount: { type: 'long' },
  at: { type: 'date' },
}

/** One connection's user. Nobody else writes its documents, so it knows what each must hold. */
class User {
  readonly amounts = new Map<string, number>()
  private readonly random: Random

  constructor(
    readonly name: string,
    private readonly call: ReturnType<typeof callerOf>,
  ) {
    this.random = new Random(Number(name))
  }

  act() {
    const writes = [this.bulk, this.put, this.increase, this.remove]
    return this.random
      .pick([...writes, this.get, this.get, this.search, this.search, this.aggregate, this.rarely])
      .call(this)
  }

  async bulk() {
    const lines = this.random.list(this.random.between(1, 40), () => {
      const _id = this.drawId()
      if (this.random.chance(0.8)) return [{ index: { _id } }, this.drawDocument(_id)]
      this.amounts.delete(_id)
      return [{ delete: { _id } }]
    })
    expect((await this.call('POST /soak/_bulk', lines.flat())).body.errors).toBe(false)
  }

  async put() {
    const id = this.drawId()
    const status = this.amounts.has(id) ? 200 : 201
    expect((await this.call(`PUT /soak/_doc/${id}`, this.drawDocument(id))).status).toBe(status)
  }

  async increase() {
    const id = this.drawId()
    const { status } = await this.call(`POST /soak/_update/${id}`, { script: 'ctx._source.amount += 1' })
    expect(status).toBe(this.amounts.has(id) ? 200 : 404)
    if (status === 200) this.amounts.set(id, this.amounts.get(id) + 1)
  }

  async remove() {
    const id = this.drawId()
    expect((await this.call(`DELETE /soak/_doc/${id}`)).status).toBe(this.amounts.delete(id) ? 200 : 404)
  }

  async get() {
    const id = this.drawId()
    expect((await this.call(`GET /soak/_doc/${id}`)).body._source?.amount).toBe(this.amounts.get(id))
  }

  async search() {
    const body = { query: { match: { text: this.drawText(2) } }, highlight: { fields: { text: {} } } }
    const sort = this.random.pick([undefined, 'at'])
    expect((await this.call('POST /soak/_search', { ...body, sort })).status).toBe(200)
  }

  async aggregate() {
    const days = { date_histogram: { field: 'at', calendar_interval: 'month' } }
    const aggs = { owners: { terms: { field: 'owner' }, aggs: { days } } }
    const query = { match: { text: this.drawText(1) } }
    expect((await this.call('POST /soak/_search', { size: 0, query, aggs })).status).toBe(200)
  }

  /** Scrolls through its own documents. One scroll in ten is left to expire. */
  async rarely() {
    if (!this.random.chance(0.02)) return
    await this.call('POST /soak/_refresh')
    const found = new Map()
    let { body } = await this.call('POST /soak/_search?scroll=20s', {
      size: 100,
      query: { term: { owner: this.name } },
    })
    while (body.hits.hits.length > 0) {
      for (const { _id, _source } of body.hits.hits) found.set(_id, _source.amount)
      body = (await this.call('POST /_search/scroll', { scroll_id: body._scroll_id })).body
    }
    expect([...found].sort()).toEqual([...this.amounts].sort())
    if (this.random.chance(0.9)) await this.call('DELETE /_search/scroll', { scroll_id: body._scroll_id })
  }

  private drawId() {
    return `${this.name}-${this.random.below(IDS_EACH)}`
  }

  private drawText(length) {
    return this.random.list(length, () => this.random.pickSkewed(WORDS)).join(' ')
  }

  private drawDocument(id) {
    this.amounts.set(id, this.random.below(1000))
    return {
      owner: this.name,
      text: this.drawText(30),
      amount: this.amounts.get(id),
      at: START + this.random.below(3e10),
    }
  }
}

async function residentMegabytes(pid) {
  return Math.round(Number((await promisify(execFile)('ps', ['-o', 'rss=', '-p', String(pid)])).stdout) / 1024)
}

async function expectExactCounts(call, users) {
  await call('POST /soak/_refresh')
  const aggs = { owners: { terms: { field: 'owner', size: CONNECTIONS }, aggs: { sum: { sum: { field: 'amount' } } } } }
  const { buckets } = (await call('POST /soak/_search', { size: 0, aggs })).body.aggregations.owners
  expect(buckets.map(({ key, doc_count, sum }) => [key, doc_count, sum.value]).sort()).toEqual(
    users
      .map(({ name, amounts }) => [name, amounts.size, [...amounts.values()].reduce((sum, each) => sum + each)])
      .sort(),
  )
}

test(`${CONNECTIONS} connections of reads and writes end with no 5xx, exact counts and level memory`, {
  timeout: (SECONDS + 120) * 1000,
}, async () => {
  const folder = temporaryFolder()
  const statuses = {}
  const serve = async () => {
    const server = await startServe([], folder)
    onTestFinished(() => server.stop('SIGKILL'))
    const handle = async (request) => {
      const response = await sendOverHttp(server.url, request)
      statuses[response.status] = (statuses[response.status] ?? 0) + 1
      expect(
        [200, 201, 404],
        `${request.path} ${request.body?.slice(0, 500)} ${response.body.slice(0, 1000)}`,
      ).toContain(response.status)
      return response
    }
    return { ...server, call: callerOf({ handle }) }
  }
  const { call, pid, stop } = await serve()
  await call('PUT /soak', { mappings: { properties: PROPERTIES } })

  // Each user has one request under way at a time, on a connection that Node keeps alive.
  const users = Array.from({ length: CONNECTIONS }, (_, place) => new User(String(place), call))
  const memory = []
  const watch = async () => {
    while (memory.length < SAMPLES)
      memory.push(await setTimeout((SECONDS * 1000) / SAMPLES).then(() => residentMegabytes(pid)))
  }
  const work = async (user) => {
    while (memory.length < SAMPLES) await user.act()
  }
  await Promise.all([watch(), ...users.map(work)])

  await expectExactCounts(call, users)
  expect(await stop()).toMatchObject({ code: 0, stderr: '' })
  expect(await startCommand(['check'], folder).ended).toMatchObject({ code: 0, stderr: '' })
  await expectExactCounts((await serve()).call, users)

  const medianOf = (quarter) =>
    memory.slice(((quarter - 1) * SAMPLES) / 4, (quarter * SAMPLES) / 4).sort((left, right) => left - right)[
      SAMPLES / 8
    ]
  const documents = users.reduce((sum, { amounts }) => sum + amounts.size, 0)
  console.log(JSON.stringify({ seconds: SECONDS, statuses, documents, quarters: [1, 2, 3, 4].map(medianOf), memory }))
  expect(medianOf(4)).toBeLessThan(medianOf(2) * (SECONDS / 4 >= SETTLED_SECONDS ? 1.15 : 2))
})
