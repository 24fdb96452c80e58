// Measures a sync from each database: its first load beside plain bulk indexing of the same documents, how fast it
// works off changes, the time from a commit to a hit, and its memory.
//
//   npm run bench:sync -- [--at URL] [--only postgres,mariadb,mongodb] [--rows 150000] [--rounds 3] [--commits 15] [--port 9450]
//
// It starts each database on the port. The target is `limber serve` on a new folder, unless --at names a server.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { tsImport } from 'tsx/esm/api'
import { connect, removeSync } from '../../dist/index.js'
import { startLimber } from '../engine/servers.mjs'
import { median } from '../engine/statistics.mjs'
import { fill } from './products.mjs'

const { startDatabase } = await tsImport('../../test/live/servers/database.ts', import.meta.url)
const { openApplication } = await tsImport('../../test/live/sync/applications.ts', import.meta.url)

const { values: flags } = parseArgs({
  options: {
    at: { type: 'string' },
    only: { type: 'string', default: 'postgres,mariadb,mongodb' },
    rows: { type: 'string', default: '150000' },
    rounds: { type: 'string', default: '3' },
    commits: { type: 'string', default: '15' },
    port: { type: 'string', default: '9450' },
  },
})
const rows = Number(flags.rows)
const fifth = Math.floor(rows / 5)
const ROWS_A_TRANSACTION = 20
/** Without a limit, the figure would show how lazy the collector is, and not what the sync needs. */
const HEAP_MEGABYTES = 128

const beside = (name) => fileURLToPath(new URL(name, import.meta.url))
const whole = (value) => Math.round(value).toLocaleString('en-US')

async function startEngine() {
  const folder = mkdtempSync(join(tmpdir(), 'limber-bench-'))
  const server = await startLimber(folder)
  return { url: server.url, stop: () => server.stop().then(() => rmSync(folder, { recursive: true })) }
}

/** A table, and the runs of its sync. */
function subject(database, table) {
  const index = `limber-bench-${process.pid}-${table}`
  return {
    index,
    /** Runs a sync until it has caught up, and then for as long as `meanwhile` takes. */
    async run(meanwhile) {
      const child = fork(beside('follow.mjs'), [target.url, database.url, table, index], {
        execArgv: [`--max-old-space-size=${HEAP_MEGABYTES}`],
      })
      const ended = once(child, 'exit')
      const [figures] = await Promise.race([once(child, 'message'), ended])
      if (!figures?.seconds) throw new Error('The sync has failed.')
      await meanwhile?.()
      child.send('stop')
      await ended
      return figures
    },
    async expect(count, query) {
      const found = await client.index(index).count(query)
      if (found !== count) throw new Error(`${index} has ${found} such documents, and not ${count}.`)
    },
    async remove() {
      await removeSync(client, database.url, { table, index })
      await client.api.indices.delete({ index, ignore_unavailable: true })
    },
  }
}

/** The peer: the same documents, ids and mapping, from an array in memory. */
async function plainBulkSeconds(like) {
  const index = `${like}-plain`
  const ids = new Map()
  for await (const hit of client.index(like).scan()) ids.set(hit._source, hit._id)
  const documents = [...ids.keys()].sort((one, other) => ids.get(one) - ids.get(other))
  const { mappings } = (await client.api.indices.getMapping({ index: like }))[like]
  const started = performance.now()
  await client.api.indices.create({ index, body: { mappings } })
  await client.index(index).bulk(documents, { id: (document) => ids.get(document), refresh: true })
  const seconds = (performance.now() - started) / 1000
  await client.api.indices.delete({ index })
  return seconds
}

/** Until a get shows the change, and until a search does, which also waits for the index's own refresh. */
async function latencies(app, index) {
  const times = { written: [], searchable: [] }
  for (let commit = 1; commit <= Number(flags.commits); commit++) {
    await sleep(Math.random() * 1000)
    const amount = -100 - commit
    await app.update('large', commit, commit, { amount })
    const committed = performance.now()
    while ((await client.index(index).get(commit))._source.amount !== amount) await sleep(2)
    times.written.push(performance.now() - committed)
    while ((await client.index(index).count({ term: { amount } })) === 0) await sleep(5)
    times.searchable.push(performance.now() - committed)
  }
  return times
}

async function measure(app, small, large) {
  await fill(app, 'small', fifth)
  await fill(app, 'large', rows)
  const smallLoad = await small.run()
  await plainBulkSeconds(small.index)
  const loads = []
  for (let round = 0; round < Number(flags.rounds); round++) {
    await large.remove()
    const figures = await large.run()
    await large.expect(rows)
    loads.push({ ...figures, plain: await plainBulkSeconds(large.index) })
  }

  const changed = Math.floor(rows / 3 / ROWS_A_TRANSACTION) * ROWS_A_TRANSACTION
  for (let first = 1; first <= changed; first += ROWS_A_TRANSACTION) {
    await app.update('large', first, first + ROWS_A_TRANSACTION - 1, { amount: -1 })
  }
  const backlog = await large.run()
  await large.expect(changed, { term: { amount: -1 } })

  const transactions = []
  for (const size of [fifth, rows]) {
    await app.update('large', 1, size, { amount: -size })
    transactions.push(await large.run())
    await large.expect(size, { term: { amount: -size } })
  }
  let times
  await large.run(async () => {
    times = await latencies(app, large.index)
  })

  const spread = (values) => `${whole(median(values))}, ${whole(Math.max(...values))}`
  return {
    'First load, rows/s': whole(rows / median(loads.map(({ seconds }) => seconds))),
    'Plain bulk, documents/s': whole(rows / median(loads.map(({ plain }) => plain))),
    'Load as a share of plain bulk': `${whole(100 * median(loads.map(({ seconds, plain }) => plain / seconds)))}%`,
    [`Changes/s, ${ROWS_A_TRANSACTION} a transaction`]: whole(changed / backlog.seconds),
    'Changes/s, in one transaction': whole(rows / transactions[1].seconds),
    'Commit to written, ms: median, most': spread(times.written),
    'Commit to searchable, ms: median, most': spread(times.searchable),
    [`Peak MB, load of ${whole(fifth)} and ${whole(rows)}`]: [smallLoad, loads[0]]
      .map(({ megabytes }) => whole(megabytes))
      .join(', '),
    [`Peak MB, transaction of ${whole(fifth)} and ${whole(rows)}`]: transactions
      .map(({ megabytes }) => whole(megabytes))
      .join(', '),
  }
}

const target = flags.at ? { url: flags.at } : await startEngine()
const client = await connect(target.url)
const table = {}
try {
  for (const kind of flags.only.split(',')) {
    console.error(`Measuring ${kind}…`)
    const database = await startDatabase(kind, Number(flags.port))
    const app = openApplication(kind, database.url)
    const subjects = ['small', 'large'].map((name) => subject(database, name))
    try {
      for (const [name, value] of Object.entries(await measure(app, ...subjects)))
        table[name] = { ...table[name], [kind]: value }
      for (const { remove } of subjects) await remove()
    } finally {
      await app.close()
      await database.stop()
    }
  }
} finally {
  await client.close()
  await target.stop?.()
}
console.log(
  `${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}, into ${flags.at ? 'the given server' : 'limber serve'}`,
)
console.table(table)
