// The package as a user gets it: installed outside the checkout, and run on the oldest and the newest Node.
import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { basename, join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { scratchFolder } from '../support/command.js'

const ROOT = fileURLToPath(new URL('../..', import.meta.url))
const NODES = { oldest: '20.19.0', newest: '26' }
const DRIVERS = ['pg', 'pg-logical-replication', 'mysql2', '@vlasky/zongji', 'mongodb', '@node-rs/jieba']

/** It is large enough to start the engine's worker thread, which warns if its file is missing. */
const PROGRAM = `
async function main() {
  const client = await limber.connect('./data')
  const notes = client.index(limber.defineIndex('notes', { text: limber.field.text() }))
  await notes.ensure()
  const rows = Array.from({ length: 5000 }, (_, id) => ({ id, text: 'tea and a biscuit '.repeat(20) + id }))
  await notes.bulk(rows, { id: (row) => String(row.id), refresh: true })
  const { indexed } = await limber.importFile(client, 'products.csv')
  console.log(await notes.count({ match: { text: '42' } }), indexed, typeof underOfficial, typeof overOfficial)
  await client.close()
}
main()
`
const LOADERS = {
  'import.mjs': `import * as limber from 'limber-search'
import { overOfficial } from 'limber-search/over-official'
import { underOfficial } from 'limber-search/under-official'`,
  'require.cjs': `const limber = require('limber-search')
const { overOfficial } = require('limber-search/over-official')
const { underOfficial } = require('limber-search/under-official')
import('limber-search').then(({ connect }) => require('node:assert').equal(connect, limber.connect, 'two copies'))`,
}

const scratch = scratchFolder()
const env = { ...process.env, LIMBER_URL: '' }
const run = (cwd, program, ...args) => promisify(execFile)(program, args, { cwd, env })
const nodeOf = (age) => join(scratch, 'nodes/node_modules', age, 'bin/node')
let tarball: string

async function projectWith(name, ...packages) {
  const folder = join(scratch, name)
  mkdirSync(folder)
  writeFileSync(join(folder, 'package.json'), '{}')
  await run(folder, 'npm', 'install', '--no-audit', '--no-fund', ...packages)
  return folder
}

/** Of the files as they are now, committed or not. */
async function gitUrl() {
  const folder = join(scratch, 'repository')
  cpSync(ROOT, folder, { recursive: true, filter: (path) => !/^(node_modules|dist|\..*)$/.test(basename(path)) })
  const git = (...args) => run(folder, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args)
  await git('init', '--quiet')
  await git('add', '.')
  await git('commit', '--quiet', '--message', 'All')
  return `git+${pathToFileURL(folder)}`
}

beforeAll(async () => {
  await run(ROOT, 'npm', 'pack', '--pack-destination', scratch)
  tarball = join(scratch, readdirSync(scratch)[0])
  // npm's `node` package is a script that fetches one of these.
  const binary = `node-${process.platform}-${process.arch}`
  await projectWith(
    'nodes',
    '--no-bin-links',
    ...Object.entries(NODES).map(([age, version]) => `${age}@npm:${binary}@${version}`),
  )
})

test.each([
  ['publint', 'run', '--strict'],
  ['attw', '--profile', 'strict'],
])('%s finds no fault', async (tool, ...args) => {
  const { code = 0, stdout } = await run(ROOT, join(ROOT, 'node_modules/.bin', tool), ...args, tarball).catch(
    (failure) => failure,
  )
  expect(code, stdout).toBe(0)
})

describe('under Jest', () => {
  let project: string

  beforeAll(async () => {
    const tools = ['jest@30', 'ts-jest@29', 'typescript@5', '@types/node@20']
    const optional = ['@elastic/elasticsearch@8', '@node-rs/jieba', 'pg', 'pg-logical-replication']
    project = await projectWith('jest', tarball, ...tools, ...optional)
    cpSync(join(ROOT, 'test/live/jest'), project, { recursive: true })
    const compilerOptions = { strict: true, module: 'commonjs', target: 'es2022', skipLibCheck: true }
    writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions }))
  })

  test.each([
    ['require.spec.js', 'oldest', []],
    ['require.spec.js', 'newest', []],
    ['import.spec.ts', 'oldest', ['--preset', 'ts-jest']],
  ])('%s passes on the %s Node', async (file, age, flags) => {
    const jest = ['node_modules/jest/bin/jest.js', file, '--cacheDirectory', join(scratch, 'jest-cache'), ...flags]
    const { code = 0, stderr } = await run(project, nodeOf(age), ...jest).catch((failure) => failure)
    expect(code, stderr).toBe(0)
  })
})

describe.each([
  ['a tarball', async () => tarball],
  ['a git URL', gitUrl],
])('installed from %s', (name, source) => {
  let project: string
  const command = (age, ...args) => run(project, nodeOf(age), 'node_modules/.bin/limber', ...args)

  beforeAll(async () => {
    project = await projectWith(name, await source())
    writeFileSync(join(project, 'products.csv'), 'title,price\nWireless mouse,25\nKeyboard,70\n')
    for (const [file, loader] of Object.entries(LOADERS)) writeFileSync(join(project, file), loader + PROGRAM)
  })

  test('it brings nothing native, and no database driver', () => {
    const modules = join(project, 'node_modules')
    expect(readdirSync(modules, { recursive: true }).filter((path) => /\.(node|gyp)$/.test(path))).toEqual([])
    expect(DRIVERS.filter((driver) => existsSync(join(modules, driver)))).toEqual([])
  })

  test.each([
    ['postgres', 'pg'],
    ['mysql', 'mysql2'],
    ['mongodb', 'mongodb'],
  ])('without the driver for %s, the error says how to install it', async (scheme, driver) => {
    const unused = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1')
    onTestFinished(() => unused.close())
    await once(unused, 'listening')
    const url = `${scheme}://127.0.0.1:${unused.address().port}/app`
    const { stderr } = await command('oldest', 'sync', url, '--table', 'notes').catch((failure) => failure)
    expect(stderr).toContain(`npm install ${driver}`)
  })

  describe.each(Object.keys(NODES))('on the %s Node', (age) => {
    test.each(Object.keys(LOADERS))('%s runs', async (file) => {
      expect(await run(project, nodeOf(age), file)).toEqual({ stdout: '1 2 function function\n', stderr: '' })
    })

    test('the command loads and searches a file', async () => {
      await command(age, 'import', 'products.csv')
      expect((await command(age, 'search', 'products', 'wireles')).stdout).toContain('mouse')
    })

    test('the search page is served, with its script and its styles', async () => {
      const server = spawn(nodeOf(age), ['node_modules/.bin/limber', 'serve', '--port', '0'], { cwd: project, env })
      onTestFinished(() => server.kill() && once(server, 'exit'))
      const [greeting] = await once(server.stdout, 'data')
      const page = await fetch(`${/http:\/\/[\d.:]+/.exec(greeting)[0]}/_ui`)
      const parts = [...(await page.text()).matchAll(/(?:src|href)="([^"]+\.(?:js|css))"/g)]
      const replies = await Promise.all(parts.map(([, path]) => fetch(new URL(path, page.url))))
      expect(replies.map(({ status }) => status)).toEqual([200, 200])
    })
  })
})
