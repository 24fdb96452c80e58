// Measures `limber import` beside elasticdump, on the same file and server, and then its memory on a large file.
//
//   npm run bench:files -- --elasticsearch URL [--records 200000] [--rounds 3] [--megabytes 1024] [--only speed,memory]
//
// A time is a whole process's, plus a refresh. The contenders take turns, and the table gives the medians.
import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, mkdtempSync, rmSync, statSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { connect } from '../../dist/index.js'
import { generate } from './generate.mjs'

const { values: flags } = parseArgs({
  options: {
    elasticsearch: { type: 'string' },
    records: { type: 'string', default: '200000' },
    rounds: { type: 'string', default: '3' },
    megabytes: { type: 'string', default: '1024' },
    only: { type: 'string', default: 'speed,memory' },
  },
})
if (!flags.elasticsearch) throw new Error('Give the server to load: --elasticsearch http://127.0.0.1:9200')

const beside = (name) => fileURLToPath(new URL(name, import.meta.url))
const url = flags.elasticsearch.replace(/\/$/, '')
const index = `limber-bench-${process.pid}`
const client = await connect(url)
const scratch = mkdtempSync(join(tmpdir(), 'limber-bench-'))

const hidesVersion = (await fetch(url).catch(() => undefined))?.status === 405

const limber = (file, ...more) => [
  beside('../../dist/cli/main.js'),
  'import',
  file,
  '--at',
  url,
  '--index',
  index,
  ...more,
]
const elasticdump = (file, ...more) => [
  ...(hidesVersion ? ['-r', beside('known-version.cjs')] : []),
  beside('node_modules/elasticdump/bin/elasticdump'),
  `--input=${file}`,
  `--output=${url}/${index}`,
  '--quiet',
  ...more,
]
const CONTENDERS = {
  Limber: limber,
  elasticdump,
  'elasticdump --limit=10000 --noRefresh': (file) => elasticdump(file, '--limit=10000', '--noRefresh'),
}

/** Loads an empty index, and checks that every record arrived. Returns the mapping too, for the next to be given. */
async function measure(args, records, mappings) {
  await client.api.indices.create({ index, body: { settings: { number_of_replicas: 0 }, mappings } })
  try {
    const started = performance.now()
    const stdio = ['ignore', 'ignore', 'inherit', 'pipe']
    const { status, output } = spawnSync(process.execPath, ['-r', beside('peak-memory.cjs'), ...args], { stdio })
    await client.index(index).refresh()
    const seconds = (performance.now() - started) / 1000
    const stored = await client.index(index).count()
    if (status !== 0 || stored !== records) throw new Error(`${args[0]} stored ${stored} of ${records} records`)
    const { properties } = (await client.api.indices.getMapping({ index }))[index].mappings
    return { seconds, megabytes: Number(output[3]) / 1024, mappings: { properties } }
  } finally {
    await client.api.indices.delete({ index })
  }
}

async function speed() {
  if (!existsSync(beside('node_modules/.package-lock.json')))
    execFileSync('npm', ['ci', '--no-audit', '--no-fund'], { cwd: beside('.'), stdio: ['ignore', 2, 2] })
  const file = join(scratch, 'dump.json')
  const records = generate(file, 'elasticdump', { records: Number(flags.records) })
  // This warms the server. All get the mapping that Limber guesses, so the server has the same work from each.
  const { mappings } = await measure(limber(file), records)
  const names = Object.keys(CONTENDERS)
  const runs = new Map(names.map((name) => [name, []]))
  for (let round = 0; round < Number(flags.rounds); round++) {
    for (const name of round % 2 === 0 ? names.toReversed() : names)
      runs.get(name).push(await measure(CONTENDERS[name](file), records, mappings))
  }
  const median = (name) => runs.get(name).sort((one, other) => one.seconds - other.seconds)[flags.rounds >> 1]
  console.log(`| ${shown(records)} records | Records a second | Peak memory, MB | Limber is this many times as fast |`)
  console.log('|---|---|---|---|')
  for (const name of names) {
    const { seconds, megabytes } = median(name)
    const ratio = name === 'Limber' ? '' : (seconds / median('Limber').seconds).toFixed(2)
    console.log(`| ${name} | ${shown(records / seconds)} | ${shown(megabytes)} | ${ratio} |`)
  }
}

async function memory() {
  console.log('\n| File | MB | Records | Seconds | Peak memory, MB |\n|---|---|---|---|---|')
  for (const [format, ...more] of [['csv', '--id', 'sku'], ['ndjson']]) {
    const file = join(scratch, `large.${format}`)
    const records = generate(file, format, { bytes: flags.megabytes * 2 ** 20 })
    const { seconds, megabytes } = await measure(limber(file, ...more), records)
    const figures = [statSync(file).size / 2 ** 20, records, seconds, megabytes].map(shown)
    console.log(`| ${[format, ...more].join(' ')} | ${figures.join(' | ')} |`)
    rmSync(file)
  }
}

function shown(figure) {
  return Math.round(figure).toLocaleString('en-US')
}

try {
  console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}\n`)
  if (flags.only.includes('speed')) await speed()
  if (flags.only.includes('memory')) await memory()
} finally {
  await client.close()
  rmSync(scratch, { recursive: true })
}
