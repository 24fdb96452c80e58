import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, onTestFinished, test } from 'vitest'
import { connect } from '../../src/index.js'
import { scratchFolder, startServe } from '../support/command.js'
import { CALLS, ELASTIC_CALLS } from './clients/calls.js'

const scratch = scratchFolder()
const properties = {
  title: { type: 'text' },
  kind: { type: 'keyword' },
  price: { type: 'integer' },
  at: { type: 'date' },
  shop: { type: 'geo_point' },
  hint: { type: 'completion' },
  taste: { type: 'dense_vector', dims: 2 },
  reviews: { type: 'nested', properties: { text: { type: 'text' } } },
}
const books = {
  1: { title: 'Quick fox', kind: 'tale', price: 10, at: '2024-01-05' },
  2: { title: 'The slow old fox', kind: 'tale', price: 20, at: '2024-02-05' },
  3: {
    title: 'Bread',
    kind: 'food',
    price: 30,
    at: '2024-02-06',
    shop: '52.37,4.9',
    hint: 'Bread',
    taste: [1, 0],
    reviews: [{ text: 'soft' }, { text: 'crisp crust' }],
  },
}
const aggs = {
  mean: { avg: { field: 'price' } },
  spread: { stats: { field: 'price' } },
  distinct: { cardinality: { field: 'kind' } },
  kinds: { terms: { field: 'kind' }, aggs: { total: { sum: { field: 'price' } } } },
  prices: { histogram: { field: 'price', interval: 10 } },
  months: { date_histogram: { field: 'at', calendar_interval: 'month' } },
  cheap: { range: { field: 'price', ranges: [{ to: 15 }] } },
  all: { global: {} },
}
const plan = {
  template: { index_patterns: ['books*'], template: { mappings: { properties } } },
  books,
  search: { query: { match: { title: 'fox' } }, highlight: { fields: { title: {} } }, aggs },
}

/** What every program reports, whatever its language. */
const expected = {
  version: expect.stringMatching(/^9\./),
  book: { ...books[1], price: 12 },
  highlight: { title: ['Quick <em>fox</em>'] },
  mean: 16,
  aggregations: {
    spread: { count: 2, min: 12, max: 20, sum: 32 },
    distinct: { value: 1 },
    kinds: { buckets: [{ key: 'tale', doc_count: 2 }] },
    prices: { buckets: [{ key: 10 }, { key: 20 }] },
    months: { buckets: [{ key: Date.UTC(2024, 0) }, { key: Date.UTC(2024, 1) }] },
    cheap: { buckets: [{ doc_count: 1 }] },
    all: { doc_count: 3 },
  },
  scrolled: 3,
  error: 'index_not_found_exception',
  health: 'green',
  // Nested objects count.
  stored: 5,
  nodes: 1,
  listed: 'books',
}

async function run(folder: string, command: string, args: string[], env = {}) {
  const options = {
    cwd: join(import.meta.dirname, 'clients', folder),
    env: { ...process.env, ...env },
    timeout: 600_000,
  }
  return (await promisify(execFile)(command, args, options)).stdout
}

/** Runs a client's program on a new server, and holds what it saw to what is expected. */
async function check(runProgram: (args: string[]) => Promise<string>, calls = [...CALLS, ...ELASTIC_CALLS]) {
  const sent = calls.map(({ method, parameters }) => ({ method, parameters }))
  const seen = JSON.parse(await runProgram([await serve(), JSON.stringify({ ...plan, calls: sent })]))
  expect(seen).toMatchObject(expected)
  for (const [place, { method, reply }] of calls.entries())
    expect.soft(seen.replies[place], method).toMatchObject(reply)
}

let installed: Promise<string> | undefined
function installNodeClients() {
  installed ??= run('node', 'npm', ['ci', '--ignore-scripts', '--no-audit', '--no-fund'])
  return installed
}

async function serve() {
  const { url, stop } = await startServe(['--at', 'memory:'], scratch)
  onTestFinished(async () => void (await stop()))
  return url
}

test.each(['elasticsearch-9', 'elasticsearch-8', '@opensearch-project/opensearch'])('%s on Node', async (name) => {
  await installNodeClients()
  await check(
    (args) => run('node', process.execPath, ['main.mjs', ...args, name]),
    name.includes('opensearch') ? CALLS : undefined,
  )
})

test("Python's elasticsearch", async () => {
  const PYTHONPATH = join(scratch, 'python')
  await run('python', 'python3', [
    '-m',
    'pip',
    'install',
    '--no-compile',
    '--target',
    PYTHONPATH,
    '-r',
    'requirements.txt',
  ])
  await check((args) => run('python', 'python3', ['main.py', ...args], { PYTHONPATH }))
})

test('elasticdump takes a mapping and its documents out, and back in', async () => {
  await installNodeClients()
  const url = await serve()
  const client = await connect(url)
  onTestFinished(() => client.close())
  await client.request({ method: 'PUT', path: '/books', body: { mappings: { properties } } })
  for (const [id, body] of Object.entries(books))
    await client.request({ method: 'PUT', path: `/books/_doc/${id}`, body })
  await client.api.indices.refresh({ index: 'books' })
  const dump = (...args: string[]) => run('node', 'node_modules/.bin/elasticdump', args)
  for (const type of ['mapping', 'data']) {
    const file = join(scratch, `${type}.json`)
    await dump(`--input=${url}/books`, `--output=${file}`, `--type=${type}`, '--limit=2')
    await dump(`--input=${file}`, `--output=${url}/copy`, `--type=${type}`)
  }
  const read = async (path: string) => (await fetch(`${url}/copy/${path}`)).json()
  expect((await read('_mapping')).copy).toEqual((await client.api.indices.getMapping({ index: 'books' })).books)
  for (const [id, book] of Object.entries(books)) expect(await read(`_source/${id}`)).toEqual(book)
})

// The typed API takes minutes to compile when Go's cache is empty.
test('go-elasticsearch, through its typed API', { timeout: 600_000 }, async () => {
  await check((args) => run('go', 'go', ['run', '.', ...args]))
})
