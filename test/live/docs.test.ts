// Compiles and runs the examples of the README and the manual, against the built package.
import { execFile } from 'node:child_process'
import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import pg from 'pg'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { scratchFolder, startCommand, startServe } from '../support/command.js'
import { codeBlocks, programOf, promisedOutput } from './docs/code-blocks.js'
import { GIVEN, PRODUCTS_CSV, SCHEMA } from './docs/given.js'
import { PORTS } from './servers/control.js'
import { type Database, startDatabase } from './servers/database.js'

const ROOT = fileURLToPath(new URL('../..', import.meta.url))
const run = promisify(execFile)
const read = (path) => readFileSync(join(ROOT, path), 'utf8')
const pages = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith('.md'))
  .map((path) => ({ path, text: read(path), name: basename(path, '.md') }))
const project = scratchFolder()

const withOwnDatabase = (code) => code.replace(/'postgres:[^']*'/g, 'url')

function workingFolder(name) {
  const folder = join(project, 'runs', name)
  rmSync(folder, { recursive: true, force: true })
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, 'products.csv'), PRODUCTS_CSV)
  return folder
}

describe('the TypeScript', () => {
  const withCode = pages.filter((page) => codeBlocks(page, 'ts').length > 0)
  let complaints: string
  let database: Database

  afterAll(() => database?.stop())
  beforeAll(async () => {
    database = await startDatabase('postgres', PORTS.spare[0])
    const session = new pg.Client(database.url)
    await session.connect()
    await session.query(SCHEMA)
    await session.end()

    const modules = join(project, 'node_modules')
    mkdirSync(join(modules, '@elastic'), { recursive: true })
    symlinkSync(ROOT, join(modules, 'limber-search'))
    symlinkSync(join(ROOT, 'node_modules/elasticsearch-9'), join(modules, '@elastic/elasticsearch'))
    for (const name of ['@opentelemetry', '@types']) symlinkSync(join(ROOT, 'node_modules', name), join(modules, name))
    for (const page of withCode)
      writeFileSync(join(project, `${page.name}.mts`), withOwnDatabase(programOf(page, GIVEN[page.name] ?? '')))
    const compilerOptions = { strict: true, module: 'NodeNext', target: 'ES2023', types: ['node'], skipLibCheck: true }
    writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions }))
    const compiling = run(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc')], { cwd: project })
    complaints = (await compiling.catch((failure) => failure)).stdout
  })

  test('compiles', () => expect(complaints).toBe(''))

  test.each(withCode)('of $path runs, and prints what it says', async (page) => {
    const cwd = workingFolder(page.name)
    const server = await startServe(['--at', 'memory:'], cwd)
    onTestFinished(() => server.stop())
    const env = { ...process.env, LIMBER_URL: server.url, DATABASE_URL: database.url }
    const { stdout } = await run(process.execPath, [join(project, `${page.name}.mjs`)], { cwd, env })
    expect(stdout.split('\n').slice(0, -1)).toEqual(promisedOutput(page))
  })
})

describe.each(pages)('$path', (page) => {
  const commandLines = codeBlocks(page, 'sh').flatMap((code) => [...code.matchAll(/\blimber (\w+ [^#>|\n]*)/g)])

  test.each(commandLines.map(([, line]) => line.trim()))('limber %s', async (line) => {
    const args = line.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ''))
    const cwd = workingFolder('commands')
    // These wait for input, never end, or name a server that is not here. `--help` still checks every option.
    const canRun = !/^serve|:\/\/| - |\$/.test(line)
    const at = /--at (\S+)/.exec(line)?.[1] ?? './limber-data'
    if (canRun) await startCommand(['import', 'products.csv', '--id', 'sku', '--at', at], cwd).ended
    expect(await startCommand(canRun ? args : [...args, '--help'], cwd).ended).toMatchObject({ code: 0 })
  })

  test('links to what exists', () => {
    const anchorsOf = (text) =>
      [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      )
    for (const [, path, anchor] of page.text
      .replace(/`[^`\n]*`/g, '')
      .matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
      const target = path ? join(dirname(page.path), path) : page.path
      if (target.endsWith('/')) readdirSync(join(ROOT, target))
      else if (anchor) expect(anchorsOf(read(target)), target).toContain(anchor)
      else expect(read(target), target).not.toBe('')
    }
  })
})

test('the code that CONTRIBUTING.md walks through is that of the source', () => {
  const [code] = codeBlocks({ path: 'CONTRIBUTING.md', text: read('CONTRIBUTING.md') }, 'ts')
  expect(read('src/engine/search/query/dis-max.ts')).toContain(code)
})
