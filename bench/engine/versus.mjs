// Gives Limber and Elasticsearch the same work over HTTP, in turns.
import { mean, median, millisecondsOf, quantile } from './statistics.mjs'
import { bulkBodies } from './workloads.mjs'

const ROUNDS = 3
const MEASURED = 300
const TURN = 50
const CONNECTIONS = 32
const BUSY_SECONDS = 20
const WRITES_PER_TICK = 100
const TICK_MS = 100

/** Documents a second for each server: durable bulks, two at a time, through to a refresh. The best round counts. */
export async function compareIndexing(servers, workload, afterRound) {
  const bodies = [...bulkBodies(workload)]
  const best = servers.map(() => 0)
  for (let round = 0; round < ROUNDS; round++) {
    for (const [side, server] of servers.entries()) {
      best[side] = Math.max(best[side], (workload.count * 1000) / (await load(server, workload, bodies)))
      await server.settle()
    }
    afterRound()
  }
  return best
}

async function load(server, { mappings, count }, bodies) {
  await server.deleteIndex()
  await server.send('PUT', '', JSON.stringify({ settings: { number_of_replicas: 0 }, mappings }))
  const queue = bodies.values()
  const write = async () => {
    for (const body of queue) await server.send('POST', '/_bulk', body)
  }
  const ms = await millisecondsOf(() => Promise.all([write(), write()]).then(() => server.send('POST', '/_refresh')))
  const indexed = JSON.parse(await server.send('GET', '/_count')).count
  if (indexed !== count) throw new Error(`Only ${indexed} of ${count} documents were indexed`)
  return ms
}

/** A JVM is slow until its compiler is done. Each kind gets equal time, so the cheap ones run often enough. */
export async function warmUp(server, queries, seconds) {
  for (const end = performance.now() + seconds * 1000; performance.now() < end; ) {
    for (const draw of Object.values(queries)) {
      for (let spent = 0; spent < 100; ) spent += (await server.search(draw())).ms
    }
  }
}

/** Each server's median time, and the share of answers that agree, or with `truth` each server's recall. */
export async function compareSearches(servers, draw, truth) {
  const requests = Array.from({ length: MEASURED }, draw)
  const runs = servers.map(() => [])
  for (let first = 0; first < MEASURED; first += TURN) {
    for (const [side, server] of servers.entries()) {
      for (const request of requests.slice(first, first + TURN)) runs[side].push(await server.search(request))
    }
  }
  const ms = runs.map((run) => median(run.map((one) => one.ms)))
  const [ours, theirs] = runs.map((run) => run.map(({ text }) => JSON.parse(text)))
  if (!truth) return { ms, agree: mean(ours.map((reply, place) => +nearlyEqual(gist(reply), gist(theirs[place])))) }
  const exact = requests.map(truth)
  const recallOf = (replies) =>
    mean(replies.map(({ hits }, place) => hits.hits.filter(({ _id }) => exact[place].includes(_id)).length / 10))
  return { ms, recall: [ours, theirs].map(recallOf) }
}

/** Ids are left out, since two writers at a time make the order of equal scores differ. */
function gist({ hits, aggregations }) {
  return { total: hits.total, ranks: hits.hits.map((hit) => hit.sort ?? hit._score), aggregations }
}

function nearlyEqual(left, right) {
  if (typeof left === 'number' && typeof right === 'number') return Math.abs(left - right) <= 1e-5 * Math.abs(right)
  if (typeof left !== 'object' || typeof right !== 'object' || !left || !right) return left === right
  return Object.keys({ ...left, ...right }).every((key) => nearlyEqual(left[key], right[key]))
}

export async function diskMegabytes(server) {
  await server.send('POST', '/_flush')
  await server.send('POST', '/_refresh')
  return JSON.parse(await server.send('GET', '/_stats'))._all.primaries.store.size_in_bytes / 1e6
}

/** Every kind of search in turn on many connections, while a writer replaces 1,000 documents a second. */
export async function searchWhileWriting(server, { queries, count, document }, random) {
  const end = performance.now() + BUSY_SECONDS * 1000
  const kinds = Object.values(queries)
  const times = []
  const search = async (_, first) => {
    for (let turn = first; performance.now() < end; turn++) {
      times.push((await server.search(kinds[turn % kinds.length]())).ms)
    }
  }
  const write = async () => {
    const bulks = []
    while (performance.now() < end) {
      const ids = Array.from({ length: WRITES_PER_TICK }, () => random.below(count))
      const body = ids.map((id) => `{"index":{"_id":"${id}"}}\n${JSON.stringify(document(id))}\n`).join('')
      bulks.push(server.send('POST', '/_bulk', body))
      await new Promise((resolve) => setTimeout(resolve, TICK_MS))
    }
    await Promise.all(bulks)
  }
  await Promise.all([write(), ...Array.from({ length: CONNECTIONS }, search)])
  return { perSecond: times.length / BUSY_SECONDS, p99: quantile(times, 0.99) }
}
