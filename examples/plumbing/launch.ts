// For the tests: runs an application as a process of its own, set up by its environment alone.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll } from 'vitest'

export type Environment = Record<string, string>
export type Server = Awaited<ReturnType<Launcher['serve']>>
export type Launcher = ReturnType<typeof launcher>

/** Optimising PGlite's WebAssembly takes seconds, which so short a run never wins back. */
const NODE_FLAGS = ['--import', 'tsx', '--no-wasm-tier-up', '--no-wasm-dynamic-tiering']

/** Its processes share one new data folder. Both are removed when the enclosing suite ends. */
export function launcher(application: string, environment: () => Environment) {
  const dataDir = mkdtempSync(join(tmpdir(), `limber-${application}-`))
  const started: ReturnType<typeof start>[] = []
  afterAll(async () => {
    await Promise.all(started.map(({ stop }) => stop('SIGKILL')))
    rmSync(dataDir, { recursive: true, force: true })
  })

  function start(args: string[], overrides: Environment = {}) {
    const defaults = { HOST: '', PORT: '0', DATA_DIR: dataDir, LIMBER_URL: '', DATABASE_URL: '' }
    const main = join(import.meta.dirname, '..', application, 'main.ts')
    const child = spawn(process.execPath, [...NODE_FLAGS, main, ...args], {
      env: { ...process.env, ...defaults, ...environment(), ...overrides },
    })
    const output = { stdout: '', stderr: '' }
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream].setEncoding('utf8').on('data', (text) => {
        output[stream] += text
      })
    }
    const ended = once(child, 'close').then(([code]) => ({ code, ...output }))
    const stop = (signal: NodeJS.Signals = 'SIGTERM') => {
      child.kill(signal)
      return ended
    }
    const running = { child, output, ended, stop }
    started.push(running)
    return running
  }

  async function serve(overrides: Environment = {}) {
    const { child, output, ended, stop } = start([], overrides)
    const url = await new Promise<string>((resolve, reject) => {
      child.stdout.on('data', () => {
        const found = /Listening on (\S+)\n/.exec(output.stdout)
        if (found) resolve(found[1])
      })
      ended.then(() => reject(new Error(`${application} ended: ${output.stderr}`)))
    })
    /** A body that is a string or bytes goes as it is, and any other as JSON. */
    async function call(method: string, path: string, body?: unknown) {
      const isRaw = typeof body === 'string' || body instanceof Uint8Array
      const response = await fetch(url + path, { method, body: isRaw ? body : JSON.stringify(body) })
      const isJson = response.headers.get('content-type')?.includes('json')
      return { status: response.status, body: isJson ? await response.json() : await response.text() }
    }
    return { url, call, stop }
  }

  return { dataDir, start, serve }
}
