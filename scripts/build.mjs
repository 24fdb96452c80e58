// Builds dist/: declarations by tsc, and the code joined into a few files, since Node takes about a millisecond to load
// each module and the engine has hundreds. `--noCheck` leaves the types unchecked.
import { spawnSync } from 'node:child_process'
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { isAbsolute, join, posix } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'rolldown'
import { buildCommonJs } from './build-commonjs.mjs'
import { buildPage } from './build-page.mjs'
import { sourceFingerprint, stampBuild } from './build-stamp.mjs'

/** What users import or require. */
const LIBRARY = ['index', 'client/official/over-official', 'client/official/under-official']
/** With it, the rest of what package.json points to, then what `npm start` and the tests that start a process import. */
const ENTRIES = [
  ...LIBRARY,
  'client/web',
  'engine/indices/assistant-worker',
  'cli/main',
  'cli/arguments',
  'cli/run',
  'cli/serve',
  'engine/engine',
]

/**
 * Each of these becomes one file, with all that it imports and that no earlier one has. `parts` is what files and
 * commands use of the engine, and `indexing` what its thread does, so that neither loads the rest.
 */
const GROUPS = {
  client: ['client/exports', 'client/client'],
  parts: [
    'engine/json/parse',
    'engine/json/stringify',
    'engine/mapping/glob',
    'engine/store/folder-lock',
    'protocol/shortest-float',
  ],
  indexing: [
    'engine/segment/field-inverter',
    'engine/segment/vector/graph-builder',
    'engine/analysis/registry',
    'engine/tasks/slices',
  ],
  engine: ['engine/engine'],
}

const root = fileURLToPath(new URL('..', import.meta.url))
const dist = join(root, 'dist')
const types = join(dist, 'types')

/**
 * The declarations are marked as CommonJS, which both kinds of module may import, and those of the ES modules only pass
 * them on. With two copies, a class of one would not be assignable to that of the other.
 */
function shareDeclarations() {
  writeFileSync(join(types, 'package.json'), '{ "type": "commonjs" }\n')
  for (const entry of LIBRARY) {
    const path = posix.relative(posix.dirname(entry), `types/${entry}.js`)
    writeFileSync(join(dist, `${entry}.d.ts`), `export * from '${path.startsWith('.') ? path : `./${path}`}'\n`)
  }
}

const modules = mkdtempSync(join(tmpdir(), 'limber-build-'))
const groupOf = ([name, roots]) => ({ name, test: (id) => roots.some((one) => id === join(modules, `${one}.js`)) })
try {
  const fingerprint = sourceFingerprint()
  rmSync(dist, { recursive: true, force: true })
  const compiler = join(root, 'node_modules/typescript/bin/tsc')
  const flags = ['--outDir', modules, '--declarationDir', types, ...process.argv.slice(2)]
  process.exitCode = spawnSync(process.execPath, [compiler, ...flags], { cwd: root, stdio: 'inherit' }).status ?? 1
  if (process.exitCode === 0) {
    await build({
      input: Object.fromEntries(ENTRIES.map((entry) => [entry, join(modules, `${entry}.js`)])),
      external: (id) => !id.startsWith('.') && !isAbsolute(id),
      platform: 'neutral',
      // Chunks lie as deep as src/cli/, whose code finds package.json by a relative path.
      output: {
        dir: dist,
        chunkFileNames: 'chunks/[name]-[hash].js',
        comments: false,
        minifyInternalExports: false,
        codeSplitting: { groups: Object.entries(GROUPS).map(groupOf) },
      },
      experimental: { attachDebugInfo: 'none' },
    })
    await buildCommonJs(dist, LIBRARY)
    shareDeclarations()
    chmodSync(join(dist, 'cli/main.js'), 0o755)
    await buildPage(join(dist, 'ui'))
    stampBuild(fingerprint)
  }
} finally {
  rmSync(modules, { recursive: true, force: true })
}
