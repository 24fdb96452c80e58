import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { dirname, isAbsolute, join } from 'node:path'
import { createInterface } from 'node:readline'
import { build } from 'rolldown'
import { afterAll, beforeAll, test } from 'vitest'

const SECONDS = Number(process.env.FUZZ_SECONDS ?? 0)
const SEED = Number(process.env.FUZZ_SEED ?? 1)
const HANG_MS = 60_000
/** How many rounds each plays when no time is given. */
const ROUNDS = { requests: 8, documents: 3, 'query strings': 4, painless: 4, dates: 2, patterns: 2, 'stored files': 5 }

let folder: string

beforeAll(async () => {
  // From here the bundle finds the engine's dependencies.
  const cache = join(import.meta.dirname, '../../../node_modules/.cache')
  mkdirSync(cache, { recursive: true })
  folder = mkdtempSync(join(cache, 'limber-fuzz-'))
  const keepFolders = (code, id) => code.replaceAll('import.meta.dirname', JSON.stringify(dirname(id)))
  await build({
    input: join(import.meta.dirname, 'worker.ts'),
    external: (id) => !id.startsWith('.') && !isAbsolute(id),
    platform: 'node',
    plugins: [{ name: 'keep-folders', transform: keepFolders }],
    output: { file: join(folder, 'worker.mjs') },
  })
})

afterAll(() => rmSync(folder, { recursive: true }))

/** Runs until the worker is done, dies or hangs, and returns its last note. */
async function runWorker(task, report, signal: AbortSignal) {
  const notePath = join(folder, task.name)
  writeFileSync(notePath, '')
  const flags = ['--max-old-space-size=512', '--no-warnings']
  const child = spawn(process.execPath, [...flags, join(folder, 'worker.mjs'), JSON.stringify({ ...task, notePath })], {
    signal,
  })
  let stderr = ''
  child.stderr.on('data', (text) => (stderr += text))
  createInterface(child.stdout).on('line', (line) => report(JSON.parse(line)))
  const watch = setInterval(() => Date.now() - statSync(notePath).mtimeMs > HANG_MS && child.kill('SIGKILL'), 1000)
  const [code] = await once(child, 'close').finally(() => clearInterval(watch))
  const [line] = readFileSync(notePath, 'utf8').split('\n')
  if (line === '') throw new Error(`The fuzzer did not start: ${stderr}`)
  const note = JSON.parse(line)
  const fault = child.killed ? 'a hang' : `a crash: ${/^.*(Error|ERROR).*(\n +at .*){0,3}/m.exec(stderr)?.[0] ?? code}`
  if (code !== 0) report({ round: note.round, fault, input: note.input })
  return { ...note, isDone: code === 0 }
}

test.concurrent.for(Object.keys(ROUNDS))(
  'mutated %s give a success or a clean error',
  { timeout: SECONDS * 1000 + 3 * HANG_MS },
  async (name, { expect, signal }) => {
    const startedAt = Date.now()
    const span =
      SECONDS > 0 ? { rounds: 1e9, endsAt: startedAt + SECONDS * 1000 } : { rounds: ROUNDS[name], endsAt: 1e15 }
    const findings = []
    const report = (finding) => {
      findings.push(finding)
      if (SECONDS > 0) console.log(JSON.stringify({ name, ...finding }))
    }
    let [firstRound, inputs, cpuSeconds] = [0, 0, 0]
    while (firstRound < span.rounds && Date.now() < span.endsAt) {
      const note = await runWorker({ name, seed: SEED, firstRound, ...span }, report, signal)
      firstRound = note.isDone ? Infinity : note.round + 1
      inputs += note.inputs
      cpuSeconds += Math.round(note.cpuSeconds)
    }
    const seconds = Math.round((Date.now() - startedAt) / 1000)
    if (SECONDS > 0)
      console.log(JSON.stringify({ name, seed: SEED, seconds, cpuSeconds, inputs, findings: findings.length }))
    expect(findings.slice(0, 10)).toEqual([])
    expect(inputs).toBeGreaterThan(0)
  },
)
