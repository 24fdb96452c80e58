// Runs the type tests against the built declarations, under the oldest and the newest TypeScript 5.
import { execFileSync } from 'node:child_process'
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import './ready.mjs'

const VERSIONS = ['5.0', '5.9']
const tests = new URL('../test/types/', import.meta.url)
const folder = new URL('../node_modules/.cache/limber/typescript5/', import.meta.url)
const compilerOptions = { strict: true, noEmit: true, target: 'ES2022', module: 'NodeNext', types: [] }

// Our own declarations are checked too, so Vitest's, which need a newer compiler, are kept out.
const STAND_IN =
  "export { expectTypeOf } from 'expect-type'\nexport declare function test(name: string, body: () => unknown): void\n"

rmSync(folder, { recursive: true, force: true })
mkdirSync(folder, { recursive: true })
for (const name of [
  'catalogue.ts',
  'documents.test-d.ts',
  'full-search.test-d.ts',
  'queries.test-d.ts',
  'results.test-d.ts',
  'sync.test-d.ts',
]) {
  const text = readFileSync(new URL(name, tests), 'utf8')
  const ported = text
    .replace("'vitest'", "'./vitest.js'")
    .replace("'../../src/index.js'", "'../../../../dist/index.js'")
  writeFileSync(new URL(name, folder), ported)
}
writeFileSync(new URL('vitest.ts', folder), STAND_IN)
writeFileSync(new URL('package.json', folder), '{ "type": "module" }')
writeFileSync(new URL('tsconfig.json', folder), JSON.stringify({ compilerOptions }))

for (const version of VERSIONS) {
  execFileSync('npx', ['--yes', '--package', `typescript@${version}`, 'tsc', '--project', '.'], {
    cwd: folder,
    stdio: 'inherit',
  })
  console.log(`The type tests pass under TypeScript ${version}.`)
}
