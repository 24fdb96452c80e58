// Measures the client beside @elastic/elasticsearch, and with a server's URL beside Go's esutil.BulkIndexer too.
//
//   npm run bench:client -- [--elasticsearch URL] [--rounds 5] [--only TEXT-OF-A-ROW]
//
// Every measurement has a process of its own. The contenders take turns, and the table gives the medians.
import { execFileSync, fork } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { connect, defineIndex, field } from 'limber-search'
import { wordnetDocuments } from '../../scripts/wordnet.mjs'

const ARTICLES = 100_000
const { values: flags } = parseArgs({
  options: {
    elasticsearch: { type: 'string' },
    rounds: { type: 'string', default: '5' },
    only: { type: 'string', default: '' },
  },
})
const beside = (name) => fileURLToPath(new URL(name, import.meta.url))
const scratch = mkdtempSync(join(tmpdir(), 'limber-bench-'))
const articlesFile = join(scratch, 'articles.ndjson')

function inNode(client, work, ...rest) {
  return Number(execFileSync(process.execPath, [beside('measure.mjs'), client, work, ...rest], { encoding: 'utf8' }))
}

/** `measure` gives a figure for the named contender. The first round warms the server, and is not counted. */
async function compare(label, peers, measure, lowerIsBetter = false) {
  if (!label.includes(flags.only)) return
  const names = ['limber', ...peers]
  const figures = new Map(names.map((name) => [name, []]))
  for (let round = 0; round <= Number(flags.rounds); round++) {
    for (const name of round % 2 === 0 ? names : names.toReversed()) figures.get(name).push(await measure(name))
  }
  const median = (name) => {
    const counted = figures.get(name).slice(1)
    return counted.sort((one, other) => one - other)[counted.length >> 1]
  }
  const shown = (name) => Math.round(median(name)).toLocaleString('en-US')
  for (const peer of peers) {
    const ratio = lowerIsBetter ? median(peer) / median('limber') : median('limber') / median(peer)
    console.log(`| ${label} | ${shown('limber')} | ${peer}: ${shown(peer)} | ${ratio.toFixed(2)} |`)
  }
}

async function againstSink() {
  const sink = fork(beside('sink.mjs'))
  try {
    const [url] = await once(sink, 'message')
    await compare('Import and first reply, ms', ['official'], (name) => inNode(name, 'start', url), true)
    await compare('Searches a second, one at a time', ['official'], (name) => inNode(name, 'search', url, '1'))
    await compare('Searches a second, 32 at a time', ['official'], (name) => inNode(name, 'search', url, '32'))
    await compare('Bulk documents a second, to the sink', ['official'], (name) =>
      inNode(name, 'bulk', url, 'articles', articlesFile),
    )
  } finally {
    sink.kill()
  }
}

async function againstElasticsearch(url) {
  const esutil = join(scratch, 'esutil')
  execFileSync('go', ['build', '-o', esutil, '.'], { cwd: beside('esutil'), stdio: 'inherit' })
  const client = await connect(url)
  const fields = { title: field.text(), body: field.text(), topic: field.keyword() }
  const articles = client.index(
    defineIndex(`limber-bench-${process.pid}`, fields, { settings: { number_of_replicas: 0 } }),
  )
  const load = async (name) => {
    await articles.ensure()
    try {
      const args = [url, articles.name, articlesFile]
      const rate =
        name === 'esutil' ? Number(execFileSync(esutil, args, { encoding: 'utf8' })) : inNode(name, 'bulk', ...args)
      await articles.refresh()
      if ((await articles.count()) !== ARTICLES) throw new Error(`${name} did not store every article`)
      return rate
    } finally {
      await client.api.indices.delete({ index: articles.name })
    }
  }
  await compare('Bulk documents a second, to Elasticsearch', ['official', 'esutil'], load).finally(() => client.close())
}

try {
  const articles = wordnetDocuments().slice(0, ARTICLES)
  writeFileSync(
    articlesFile,
    articles
      .map(({ word, definition, part }) => JSON.stringify({ title: word, body: definition, topic: part }))
      .join('\n'),
  )
  console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}\n`)
  console.log('| Work | Limber | Peer | Times as fast |\n|---|---|---|---|')
  await againstSink()
  if (flags.elasticsearch) await againstElasticsearch(flags.elasticsearch)
} finally {
  rmSync(scratch, { recursive: true })
}
