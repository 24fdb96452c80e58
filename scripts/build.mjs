// Builds dist/: declarations by tsc, and the code joined into a few files, since Node takes about a millisecond to load
// each module and the engine has hundreds. `--noCheck` leaves the types unchecked.
import { spawnSync } from 'node:child_process'
import { chmodSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { isAbsolute, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'rolldown'
import { buildPage } from './build-page.mjs'
import { sourceFingerprint, stampBuild } from './build-stamp.mjs'

/** What package.json points to (the worker's program too), then what `npm start` and the tests that start a process import. */
const ENTRIES = [
  'index',
  'client/web',
  'client/official/over-official',
  'client/official/under-official',
  'engine/indices/assistant-worker',
  'cli/main',
  'cli/arguments',
  'cli/run',
  'cli/serve',
  'engine/engine',
]

const root = fileURLToPath(new URL('..', import.meta.url))
const dist = join(root, 'dist')
const modules = mkdtempSync(join(tmpdir(), 'limber-build-'))
try {
  const fingerprint = sourceFingerprint()
  rmSync(dist, { recursive: true, force: true })
  const compiler = join(root, 'node_modules/typescript/bin/tsc')
  const flags = ['--outDir', modules, '--declarationDir', dist, ...process.argv.slice(2)]
  process.exitCode = spawnSync(process.execPath, [compiler, ...flags], { cwd: root, stdio: 'inherit' }).status ?? 1
  if (process.exitCode === 0) {
    await build({
      input: Object.fromEntries(ENTRIES.map((entry) => [entry, join(modules, `${entry}.js`)])),
      external: (id) => !id.startsWith('.') && !isAbsolute(id),
      platform: 'neutral',
      // Chunks lie as deep as src/cli/, whose code finds package.json by a relative path.
      output: { dir: dist, chunkFileNames: 'chunks/[name]-[hash].js', comments: false, minifyInternalExports: false },
      experimental: { attachDebugInfo: 'none' },
    })
    chmodSync(join(dist, 'cli/main.js'), 0o755)
    await buildPage(join(dist, 'ui'))
    stampBuild(fingerprint)
  }
} finally {
  rmSync(modules, { recursive: true, force: true })
}
