// Prints, as JSON, what an application that embeds the engine would feel: embedded.mjs MEASURE [FOLDER]
import { monitorEventLoopDelay } from 'node:perf_hooks'
import { median, millisecondsOf } from './statistics.mjs'

const loadLimber = () => import('../../dist/index.js')
const INDEX = 'limber-bench'

async function openCatalogue(folder, count) {
  const { catalogue, randomSource } = await import('./workloads.mjs')
  const workload = catalogue(randomSource(42), count)
  const client = await (await loadLimber()).connect(folder)
  await client.api.indices.create({ index: INDEX, body: { mappings: workload.mappings } })
  return { ...workload, client, index: client.index(INDEX) }
}

const measures = {
  async start() {
    const first = await millisecondsOf(async () => (await loadLimber()).connect('memory:'))
    const { connect } = await loadLimber()
    const further = []
    while (further.length < 20) further.push(await millisecondsOf(() => connect('memory:')))
    return { first, further: median(further) }
  },

  /** From `import`, on a folder that `limber serve` has left. */
  async reopen(folder) {
    const began = performance.now()
    const client = await (await loadLimber()).connect(folder)
    const { hits } = await client.index(INDEX).search({ query: { match: { description: 'elephant' } } })
    const ms = performance.now() - began
    if (hits.hits.length === 0) throw new Error('The reopened index has no elephant')
    await client.close()
    return { ms }
  },

  /** The documents are made as they are taken, so that the application's own heap is not what stalls. */
  async stall(folder) {
    const { client, index, count, document } = await openCatalogue(folder, 1_200_000)
    const source = function* () {
      for (let id = 0; id < count; id++) yield document(id)
    }
    const delays = monitorEventLoopDelay({ resolution: 1 })
    delays.enable()
    await index.bulk(source(), { refresh: true })
    await client.api.indices.forcemerge({ index: INDEX })
    delays.disable()
    await client.close()
    return { ms: delays.max / 1e6 }
  },

  /** The mean time of a write and its search, over the 500 that follow the 1,000th and the 20,000th. */
  async singleWrites(folder) {
    const { client, index, document, queries } = await openCatalogue(folder)
    let written = 0
    const writeUntil = async (count) => {
      for (; written < count; written++) {
        await index.put(String(written), document(written), { refresh: true })
        await index.search(queries['One word']())
      }
    }
    const meanAfter = async (count) => {
      await writeUntil(count)
      return (await millisecondsOf(() => writeUntil(count + 500))) / 500
    }
    const result = { early: await meanAfter(1000), late: await meanAfter(20_000) }
    await client.close()
    return result
  },
}

const [name, folder] = process.argv.slice(2)
console.log(JSON.stringify(await measures[name](folder)))
