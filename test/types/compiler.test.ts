import { spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, onTestFinished, test } from 'vitest'
import { printDefinition } from '../../src/client/mapping/print-definition.js'
import { largeProgram } from './large-program.mjs'

const root = fileURLToPath(new URL('../..', import.meta.url))

function tsc(...args: string[]) {
  const { status, stdout } = spawnSync(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), ...args], {
    encoding: 'utf8',
  })
  return { status, stdout }
}

/** Compiles a user's modules against the built package, which they can import by name from inside the checkout. */
function compile(modules: string[], ...flags: string[]) {
  mkdirSync(join(root, '.scratch'), { recursive: true })
  const folder = mkdtempSync(join(root, '.scratch', 'types-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const compilerOptions = {
    strict: true,
    noEmit: true,
    target: 'ES2022',
    module: 'NodeNext',
    types: ['node'],
    skipLibCheck: true,
  }
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }))
  for (const [place, text] of modules.entries()) writeFileSync(join(folder, `module-${place}.ts`), text)
  return tsc('--project', folder, '--pretty', 'false', ...flags)
}

test('the type tests (*.test-d.ts) pass', () => {
  expect(tsc('--project', join(root, 'test/types'))).toEqual({ status: 0, stdout: '' })
})

test('errors read as sentences', () => {
  const mistakes = {
    "{ query: { match: { titel: 'x' } } }": "'titel' is not a field of this index.",
    "{ query: { multi_match: { query: 'x', fields: ['titel^2'] } } }": "'titel' is not a field of this index.",
    "{ aggs: { mean: { avg: { field: 'category' } } } }":
      "avg needs a numeric or date field, but 'category' is of type keyword.",
    "{ sort: [{ title: 'asc' }] }":
      "Sorting needs a keyword, numeric, date, boolean or ip field, but 'title' is of type text.",
    "{ aggs: { kinds: { terms: { field: 'category', sise: 3 } } } }": "'sise' is not an option of 'terms'.",
    "{ match: { title: 'x' } }": "'match' is not a part of a search. If it is a query, put it under 'query'.",
    "{ query: { bool: { must: { match: { title: 'x' }, exists: { field: 'title' } } } } }": 'A query has one kind.',
    "{ query: { match: { title: 'x', category: 'x' } } }": "'match' takes one field.",
    "{ query: { match: { title: 'x', titel: 'x' } } }": "'titel' is not a field of this index.",
    '{ aggs: { mean: { avg: {} } } }': "'avg' needs a 'field' or a 'script'.",
    "{ aggs: { mean: { avg: { feild: 'x' } } } }": "'avg' needs a 'field' or a 'script'.",
    '{ aggs: { best: { top_hits: {}, aggs: { all: { global: {} } } } } }': "'top_hits' makes no buckets",
    '{ aggs: { both: { top_hits: {}, global: {} } } }': 'An aggregation has one kind.',
    "{ query: q.bool({ filter: [q.term('categroy', 'x')] }) }": "'categroy' is not a field of this index.",
  }
  const { stdout } = compile([
    `import { connect, defineIndex, field, q } from 'limber-search'
    const shop = (await connect('memory:')).index(defineIndex('shop', { title: field.text(), category: field.keyword() }))
    ${Object.keys(mistakes)
      .map((body) => `await shop.search(${body})`)
      .join('\n')}`,
  ])
  const errors = stdout.trim().split(/\n(?=\S)/)
  const firstOfEachLine = errors.filter((error, place) => error.split(',')[0] !== errors[place - 1]?.split(',')[0])
  expect(firstOfEachLine).toEqual(Object.values(mistakes).map((sentence) => expect.stringContaining(sentence)))
})

test('a hundred fields with three levels of aggregations stay within a budget of work', () => {
  const { status, stdout } = compile([largeProgram()], '--extendedDiagnostics', '--singleThreaded')
  expect(status, stdout).toBe(0)
  expect(Number(/Instantiations:\s+(\d+)/.exec(stdout)?.[1])).toBeLessThan(60_000)
})

test("the README's example and a printed definition compile", () => {
  const example = /```ts\n(.*?)```/s.exec(readFileSync(join(root, 'README.md'), 'utf8'))?.[1] ?? 'no example'
  const properties = {
    "it's \n odd": { type: 'text', fields: { raw: { type: 'keyword', ignore_above: 9 } } },
    serial: { type: 'long' },
    parts: {
      type: 'nested',
      dynamic: 'false',
      properties: { at: { type: 'geo_point' }, cost: { type: 'scaled_float', scaling_factor: 10 } },
    },
    rank: { type: 'rank_feature' },
    blob: { type: 'object', enabled: false },
  }
  const index = { aliases: {}, mappings: { dynamic: 'strict', properties }, settings: { index: {} } }
  const printed = printDefinition('2024-logs', index, [{ serial: 2n ** 60n, parts: [{ cost: 1 }] }])
  expect(printed).toContain('serial: field.bigint(),')
  expect(printed).toContain('}, { dynamic: false }).array(),')
  expect(compile([example, printed])).toEqual({ status: 0, stdout: '' })
})
