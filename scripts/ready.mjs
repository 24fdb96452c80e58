// Makes a checkout ready to run: installs what the lock file lists, and builds dist/. Each is done only when stale.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { isBuilt } from './build-stamp.mjs'

const root = fileURLToPath(new URL('..', import.meta.url))

function readJson(path) {
  return JSON.parse(readFileSync(join(root, path), 'utf8'))
}

function fail(message) {
  console.error(`limber: ${message}`)
  process.exit(1)
}

function requireNode() {
  const [major, minor] = process.versions.node.split('.').map(Number)
  if (major < 20 || (major === 20 && minor < 19)) fail(`needs Node 20.19 or later, and this is ${process.version}.`)
}

/** Its output goes to standard error, which keeps standard output for the command that follows. */
function npm(...args) {
  const cli = process.env.npm_execpath
  const [command, prefix] = cli?.endsWith('npm-cli.js') ? [process.execPath, [cli]] : ['npm', []]
  const shell = command === 'npm' && process.platform === 'win32'
  const { status } = spawnSync(command, [...prefix, ...args], { cwd: root, stdio: ['ignore', 2, 2], shell })
  if (status !== 0) fail(`"npm ${args.join(' ')}" failed.`)
}

/** npm writes its own record of node_modules last, so an install that was cut short has none. */
function isInstalled() {
  if (!existsSync(join(root, 'node_modules', '.package-lock.json'))) return false
  const installed = readJson('node_modules/.package-lock.json').packages
  return Object.entries(readJson('package-lock.json').packages).every(
    ([path, { version, optional }]) =>
      path === '' || optional || (installed[path]?.version === version && existsSync(join(root, path))),
  )
}

requireNode()
if (!isInstalled()) {
  console.error('Installing dependencies…')
  npm('install', '--no-save', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error')
}
if (!isBuilt()) {
  console.error('Building…')
  npm('run', '--silent', 'build')
}
