import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { isBuilt } from '../../scripts/build-stamp.mjs'

const root = join(import.meta.dirname, '../..')

/** Vitest's global setup: tests that start a child process run the built package, so dist/ must be fresh. */
export default function build(): void {
  if (isBuilt()) return
  // Types are the type checker's business, and leaving them out keeps a run of one test quick.
  const script = join(root, 'scripts/build.mjs')
  const { status, stdout, stderr } = spawnSync(process.execPath, [script, '--noCheck'], {
    cwd: root,
    encoding: 'utf8',
  })
  if (status !== 0) throw new Error(`The build failed:\n${stdout}${stderr}`)
}
