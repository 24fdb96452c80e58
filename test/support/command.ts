import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { afterAll } from 'vitest'

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url))

/** A folder that is deleted after the file's, or the enclosing suite's, tests. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'limber-test-'))
  afterAll(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

/** Starts the built command. */
export function startCommand(args: string[], cwd: string, env = {}) {
  const child = spawn(process.execPath, [MAIN, ...args], {
    cwd,
    env: { ...process.env, LIMBER_URL: '', FORCE_COLOR: '0', ...env },
  })
  const output = { stdout: '', stderr: '' }
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      output[stream] += text
    })
  }
  return { child, output, ended: once(child, 'close').then(([code]) => ({ code, ...output })) }
}

/** Starts `limber serve` on a free port. */
export async function startServe(args: string[], cwd: string, env = {}) {
  const { child, output, ended } = startCommand(['serve', '--port', '0', ...args], cwd, env)
  const url = await new Promise<string>((resolve, reject) => {
    child.stdout.on(
      'data',
      () => output.stdout.includes('Try:') && resolve(/ at (http\S+)/.exec(output.stdout)?.[1] ?? ''),
    )
    ended.then(() => reject(new Error(`limber serve ended: ${output.stderr}`)))
  })
  const stop = (signal: NodeJS.Signals = 'SIGINT') => {
    child.kill(signal)
    return ended
  }
  return { url, output, stop, pid: child.pid }
}
