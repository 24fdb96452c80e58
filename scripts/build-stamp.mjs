// A build leaves a hash of its sources in dist/, by which ready.mjs knows whether another is due.
import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

const root = fileURLToPath(new URL('..', import.meta.url))
const stamp = join(root, 'dist', '.built')
const RECIPE = [
  'package-lock.json',
  'tsconfig.json',
  'scripts/build.mjs',
  'scripts/build-commonjs.mjs',
  'scripts/build-page.mjs',
]

export function sourceFingerprint() {
  const sources = readdirSync(join(root, 'src'), { recursive: true }).map((path) => join('src', path))
  const hash = createHash('sha256')
  for (const path of [...RECIPE, ...sources.sort()]) {
    if (/\.test(-d)?\.ts$/.test(path) || !statSync(join(root, path)).isFile()) continue
    hash.update(path).update(readFileSync(join(root, path)))
  }
  return hash.digest('hex')
}

export function stampBuild(fingerprint) {
  writeFileSync(stamp, fingerprint)
}

export function isBuilt() {
  return existsSync(stamp) && readFileSync(stamp, 'utf8') === sourceFingerprint()
}
