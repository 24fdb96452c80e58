import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { Engine } from '../../../src/engine/engine.js'
import { EngineError } from '../../../src/engine/errors.js'
import { FORMAT_VERSION, HEADER_BYTES } from '../../../src/engine/store/file-header.js'
import { FRAME_HEADER_BYTES } from '../../../src/engine/store/log-frames.js'
import { verifyFolder } from '../../../src/engine/store/verify-folder.js'
import type { Random } from '../../support/random.js'
import type { Fuzzer } from './trial.js'

const FIXTURE = join(import.meta.dirname, `../fixtures/format-${FORMAT_VERSION}`)
const FILES = readdirSync(FIXTURE, { recursive: true, encoding: 'utf8' })
  .filter((name) => statSync(join(FIXTURE, name)).isFile())
  .sort()
const READS = readFileSync(`${FIXTURE}.jsonl`, 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line))

/** Damages one file of a copy of the fixture. Each read must then give the recorded answer, or name that file. */
export const fuzzStoredFiles: Fuzzer = async (random, trial) => {
  const folder = mkdtempSync(join(tmpdir(), 'limber-fuzz-'))
  try {
    cpSync(FIXTURE, folder, { recursive: true })
    const file = random.pick(FILES)
    const original = readFileSync(join(folder, file))
    const { bytes, how } = damage(random, original)
    writeFileSync(join(folder, file), bytes)
    await trial(`${file}: ${how}`, () =>
      faultIn(folder, basename(file), file.endsWith('.log') && mayLookTorn(original, bytes)),
    )
  } finally {
    rmSync(folder, { recursive: true })
  }
}

/** Some damage to a log's last frame passes for a write that a crash cut short, and that frame is then dropped. */
function mayLookTorn(original: Buffer, damaged: Buffer): boolean {
  let lastFrame = HEADER_BYTES
  for (let next = lastFrame; next < original.length; next += FRAME_HEADER_BYTES + original.readUInt32LE(next))
    lastFrame = next
  const hasOtherHead =
    damaged.subarray(lastFrame, lastFrame + 8).filter((byte, place) => byte !== original[lastFrame + place]).length > 1
  return damaged.length < original.length || hasOtherHead || damaged.includes(Buffer.alloc(64), lastFrame)
}

function damage(random: Random, original: Buffer): { bytes: Buffer; how: string } {
  const nearEdge = Math.min(random.below(40), original.length)
  const start = random.pick([
    nearEdge,
    original.length - nearEdge,
    random.below(original.length),
    random.below(original.length),
  ])
  const length = random.pick([1, 2, 4, 8, 64, 512, 4096])
  const noise = Buffer.from(random.list(length, () => random.below(256)))
  const splice = (middle: Buffer, replaced = middle.length) =>
    Buffer.concat([original.subarray(0, start), middle, original.subarray(start + replaced)])
  const [how, bytes] = random.pick<[string, Buffer]>([
    ['a flipped bit', splice(Buffer.of(original[start] ^ (1 << random.below(8))))],
    ['noise', splice(noise)],
    ['zeros', splice(Buffer.alloc(length))],
    ['ones', splice(Buffer.alloc(length, 0xff))],
    ['inserted noise', splice(noise, 0)],
    ['a gap', splice(Buffer.alloc(0), length)],
    ['a misplaced piece', splice(original.subarray(random.below(original.length)).subarray(0, length))],
    ['a lost end', original.subarray(0, start)],
  ])
  return { bytes, how: `${how} at ${start}, length ${length}` }
}

async function faultIn(folder: string, name: string, mayLoseWrites: boolean): Promise<string | undefined> {
  const problems: string[] = []
  let engine: Engine
  try {
    for await (const report of verifyFolder(folder)) problems.push(...report.problems)
    engine = await Engine.open({ folder })
  } catch (error) {
    return error instanceof EngineError && error.message.includes(name) ? undefined : `it does not open: ${error}`
  }
  try {
    const vague = problems.find((problem) => !problem.includes(name))
    if (vague) return `the check does not name the file: ${vague}`
    for (const { path, body, answer } of READS) {
      const response = await engine.handle({ method: 'GET', path, body: JSON.stringify(body) })
      const text = String(response.body)
      if (text.includes(name) && problems.length === 0) return 'damage that the check missed'
      if (text.includes(name) || holds(JSON.parse(text), answer)) continue
      if (problems.length > 0 && path.startsWith('/_cat/indices') && (await differsOnlyWhereRed(engine, answer)))
        continue
      if (response.status >= 500) return `an error that does not name the file: ${text}`
      if (!mayLoseWrites) return `a wrong answer to ${path}: ${text}`
    }
    return undefined
  } finally {
    await engine.close()
  }
}

/** Whether an index is closed is stored in its own files. So a damaged one is still listed, but its status is unknown. */
async function differsOnlyWhereRed(engine: Engine, recorded: { index: string; status: string }[]): Promise<boolean> {
  const { body } = await engine.handle({ method: 'GET', path: '/_cat/indices?format=json&h=index,status,health' })
  const rows = JSON.parse(String(body))
  return holds(
    rows,
    recorded.map((row, place) => (rows[place]?.health === 'red' ? { index: row.index } : row)),
  )
}

/** Later versions may add keys to an answer. */
function holds(actual, expected): boolean {
  if (typeof expected !== 'object' || !expected || !actual) return isDeepStrictEqual(actual, expected)
  return actual.length === expected.length && Object.keys(expected).every((key) => holds(actual[key], expected[key]))
}
