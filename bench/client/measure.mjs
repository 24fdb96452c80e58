// Prints one figure for one client, each with its default options: measure.mjs CLIENT WORK URL [ARGUMENT…]
import { readFileSync } from 'node:fs'

const WARM_UP_SEARCHES = 5000
const SEARCHES = 20_000
const query = { match: { title: 'elephant' } }

const clients = {
  async limber(url) {
    const client = await (await import('limber-search')).connect(url)
    const articles = client.index('articles')
    return {
      search: () => articles.search({ query }),
      bulk: async (index, documents) => (await client.index(index).bulk(documents)).succeeded,
      close: () => client.close(),
    }
  },

  async official(node) {
    const client = new (await import('elasticsearch-9')).Client({ node })
    return {
      search: () => client.search({ index: 'articles', query }),
      async bulk(index, datasource) {
        return (await client.helpers.bulk({ index, datasource, onDocument: () => ({ index: {} }) })).successful
      },
      close: () => client.close(),
    }
  },
}

async function perSecond(work) {
  const began = performance.now()
  const count = await work()
  return (count * 1000) / (performance.now() - began)
}

const works = {
  async start(client) {
    await client.search()
    return performance.now() - started
  },

  async search(client, concurrency) {
    const searchTimes = async (total) => {
      let left = total
      const loop = async () => {
        while (left-- > 0) if ((await client.search()).hits.hits.length === 0) throw new Error('No hits were read')
      }
      await Promise.all(Array.from({ length: Number(concurrency) }, loop))
      return total
    }
    await searchTimes(WARM_UP_SEARCHES)
    return perSecond(() => searchTimes(SEARCHES))
  },

  bulk(client, index, file) {
    const documents = readFileSync(file, 'utf8')
      .split('\n')
      .map((line) => JSON.parse(line))
    return perSecond(() => client.bulk(index, documents))
  },
}

const [name, work, url, ...rest] = process.argv.slice(2)
const started = performance.now()
const client = await clients[name](url)
console.log(await works[work](client, ...rest))
await client.close()
