// Measures the engine, and prints the tables of docs/performance.md. That page gives the method.
//
//   npm run bench -- [--only articles,catalogue,large,vectors,peers,embedded] [--elasticsearch URL] [--warm-up 30] [--chart FILE]
import { execFileSync } from 'node:child_process'
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { ratioChart } from './chart.mjs'
import { startElasticsearch, startLimber } from './servers.mjs'
import { mean, median } from './statistics.mjs'
import { compareIndexing, compareSearches, diskMegabytes, searchWhileWriting, warmUp } from './versus.mjs'
import { articles, catalogue, randomSource, vectors } from './workloads.mjs'

const { values: flags } = parseArgs({
  options: {
    only: { type: 'string', default: 'articles,catalogue,large,vectors,peers,embedded' },
    elasticsearch: { type: 'string' },
    'warm-up': { type: 'string', default: '30' },
    chart: { type: 'string' },
  },
})
const beside = (name) => fileURLToPath(new URL(name, import.meta.url))
const scratch = mkdtempSync(join(tmpdir(), 'limber-bench-'))
const charted = {}
let elasticsearch

const shown = (figure) =>
  typeof figure === 'number' ? Number(figure.toPrecision(3)).toLocaleString('en-US') : (figure ?? '')
const printRow = (...cells) => console.log(`| ${cells.map(shown).join(' | ')} |`)
const inOwnProcess = (script, ...rest) =>
  JSON.parse(execFileSync(process.execPath, [beside(script), ...rest], { stdio: ['ignore', 'pipe', 'inherit'] }))

function printHeading(title, ...columns) {
  console.log()
  printRow(title, ...columns)
  printRow('---', ...columns.map(() => '---'))
}

function installPeers() {
  if (existsSync(beside('node_modules/.package-lock.json'))) return
  execFileSync('npm', ['ci', '--no-audit', '--no-fund'], { cwd: beside('.'), stdio: ['ignore', 2, 2] })
}

/** Each workload gets a new Limber, so that its memory is that workload's alone. */
async function versus(title, workload, andThen) {
  elasticsearch ??= startElasticsearch(flags.elasticsearch)
  const folder = mkdtempSync(join(scratch, 'served-'))
  const limber = await startLimber(folder)
  const servers = [limber, elasticsearch]
  printHeading(title, 'Limber', 'Elasticsearch', 'Times as good', 'Answers')
  try {
    let peak
    const rates = await compareIndexing(servers, workload, () => (peak ??= limber.memory().peak))
    printRow('Indexing, documents a second', ...rates, rates[0] / rates[1])
    const ratios = { Indexing: rates[0] / rates[1], ...(await printSearches(servers, workload)) }
    const disk = await Promise.all(servers.map(diskMegabytes))
    printRow('Disk, MB', ...disk, disk[1] / disk[0])
    printRow('Peak memory while indexing, MB', peak)
    if (Object.keys(workload.queries).length > 0) printRow('Memory after the searches, MB', limber.memory().now)
    await andThen?.(servers)
    return { folder, ratios }
  } finally {
    await Promise.all([limber.stop(), elasticsearch.deleteIndex()])
  }
}

async function printSearches(servers, { queries, truth }) {
  const ratios = {}
  const kinds = Object.entries(queries)
  for (const server of kinds.length > 0 ? servers : []) await warmUp(server, queries, Number(flags['warm-up']))
  for (const [label, draw] of kinds) {
    const { ms, agree, recall } = await compareSearches(servers, draw, truth)
    ratios[label] = ms[1] / ms[0]
    const answers = recall ? `recall ${recall.map(shown).join(' and ')}` : `${shown(agree * 100)}% agree`
    printRow(`${label}, ms`, ...ms, ratios[label], answers)
  }
  if (kinds.length > 1)
    printRow('The searches, geometric mean', '', '', Math.exp(mean(Object.values(ratios).map(Math.log))))
  return ratios
}

async function printMemoryWhenReopened(folder, { queries }) {
  const limber = await startLimber(folder)
  await warmUp(limber, queries, 10)
  printRow('Memory after a restart and more searches, MB', limber.memory().now)
  await limber.stop()
}

const parts = {
  articles: (random) => versus('100,000 small articles', articles(random)),

  async catalogue(random) {
    const workload = catalogue(random)
    const { folder, ratios } = await versus('The catalogue, 117,791 documents', workload, async ([limber, peer]) => {
      const ours = await searchWhileWriting(limber, workload, random)
      const theirs = await searchWhileWriting(peer, workload, random)
      printRow('32 connections, searches a second', ours.perSecond, theirs.perSecond, ours.perSecond / theirs.perSecond)
      printRow('32 connections, 99th percentile, ms', ours.p99, theirs.p99, theirs.p99 / ours.p99)
    })
    await printMemoryWhenReopened(folder, workload)
    charted['117,791 documents'] = ratios
  },

  async large(random) {
    const { folder, ratios } = await versus('The catalogue, 1,200,000 documents', catalogue(random, 1_200_000))
    printRow('Reopening, to the first answer, ms', inOwnProcess('embedded.mjs', 'reopen', folder).ms)
    charted['1,200,000 documents'] = ratios
  },

  vectors(random) {
    installPeers()
    return versus('100,000 vectors', vectors(random))
  },

  peers() {
    installPeers()
    const names = ['Limber', 'MiniSearch', 'Orama', 'FTS5']
    const times = names.map((name) => inOwnProcess('peers.mjs', name))
    printHeading('In process on WordNet, ms', ...names)
    for (const label of Object.keys(times[0])) printRow(label, ...times.map((own) => own[label]))
  },

  embedded() {
    const measure = (name) => inOwnProcess('embedded.mjs', name, join(scratch, name))
    const starts = Array.from({ length: 9 }, () => measure('start'))
    printHeading('In an application', 'ms')
    printRow('From import to an open engine in memory', median(starts.map(({ first }) => first)))
    printRow('Each further engine', median(starts.map(({ further }) => further)))
    printRow('The longest stall while 1,200,000 documents load and merge', measure('stall').ms)
    const { early, late } = measure('singleWrites')
    printRow('A write with refresh and a search, after 1,000 of them', early)
    printRow('The same after 20,000', late)
  },
}

try {
  const chosen = flags.only.split(',')
  const unknown = chosen.find((name) => !Object.hasOwn(parts, name))
  if (unknown) throw new Error(`There is no part "${unknown}". Choose from ${Object.keys(parts).join(', ')}.`)
  console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}`)
  for (const name of chosen) await parts[name](randomSource(42))
  if (flags.chart) writeFileSync(flags.chart, ratioChart(charted))
} finally {
  await elasticsearch?.stop()
  rmSync(scratch, { recursive: true })
}
