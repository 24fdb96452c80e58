import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { promisify } from 'node:util'
import { expect, onTestFinished, test } from 'vitest'
import { openEngine, temporaryFolder } from './support/api.js'
import { Random } from './support/random.js'

const ENGINE = new URL('../dist/engine/engine.js', import.meta.url).href

/** Node's arguments for a program that has an open engine and `call`. */
function program(folder: string | undefined, body: string): string[] {
  const source = `
    const { Engine } = await import(${JSON.stringify(ENGINE)})
    const engine = await Engine.open(${JSON.stringify({ folder })})
    async function call(method, path, body) {
      const response = await engine.handle({ method, path, body })
      if (response.status >= 300) throw new Error(response.body)
      return JSON.parse(response.body)
    }
    ${body}`
  return ['--input-type=module', '--eval', source]
}

async function outputOf(args: string[]): Promise<string> {
  return (await promisify(execFile)(process.execPath, args, { timeout: 20_000 })).stdout.trim()
}

test.each(['in memory', 'on disk'])(
  'an idle engine %s lets the process end, unclosed and unrefreshed',
  async (place) => {
    const body = `
    await call('PUT', '/slow', '{"settings":{"refresh_interval":"1h"}}')
    await call('PUT', '/slow/_doc/1', '{"n":1}')
    await call('PUT', '/usual/_doc/1', '{"n":1}')
    console.log((await call('GET', '/slow/_count')).count)`
    expect(await outputOf(program(place === 'on disk' ? temporaryFolder() : undefined, body))).toBe('0')
  },
)

test('a write that waits for a refresh keeps the process alive', async () => {
  const body = `
    await call('PUT', '/books', '{"settings":{"refresh_interval":"200ms"}}')
    await call('PUT', '/books/_doc/1?refresh=wait_for', '{"n":1}')
    console.log((await call('GET', '/books/_count')).count)`
  expect(await outputOf(program(undefined, body))).toBe('1')
})

/** Each writer adds a document with a new field, deletes its last but one, and reports both once they are acknowledged. */
const writers = (round: number) => `
  await Promise.all([0, 1, 2].map(async (writer) => {
    const idOf = (step) => '${round}-' + writer + '-' + step
    for (let step = 0; ; step++) {
      const lines = [{ index: { _id: idOf(step) } }, { text: 'word ' + idOf(step), ['field' + (step % 40)]: step }]
      if (step % 3 === 2) lines.push({ delete: { _id: idOf(step - 2) } })
      const { errors } = await call('POST', '/books/_bulk?refresh=' + (step % 7 === 0), lines.map((line) => JSON.stringify(line) + '\\n').join(''))
      if (errors) throw new Error('A write failed')
      console.log(step % 3 === 0 ? 'doomed' : 'kept', idOf(step))
      if (step % 3 === 2) console.log('deleted', idOf(step - 2))
      if (step % 20 === 19) await call('POST', '/books/_flush')
    }
  }))`

test('every acknowledged write outlives kill -9', async () => {
  const folder = temporaryFolder()
  const random = new Random(1)
  const acknowledged = { kept: [] as string[], deleted: [] as string[], doomed: [] as string[] }

  for (let round = 0; round < 4; round++) {
    const child = spawn(process.execPath, program(folder, writers(round)), { stdio: ['ignore', 'pipe', 'inherit'] })
    onTestFinished(() => void child.kill('SIGKILL'))
    const exit = once(child, 'exit')
    let linesLeft = random.between(50, 300)
    for await (const line of createInterface(child.stdout)) {
      const [fate, id] = line.split(' ')
      acknowledged[fate].push(id)
      if (--linesLeft === 0) child.kill('SIGKILL')
    }
    expect(await exit).toEqual([null, 'SIGKILL'])
  }

  const { call } = await openEngine({ folder })
  const count = async (ids: string[]) => {
    const query = { bool: { filter: [{ ids: { values: ids } }, { match: { text: 'word' } }] } }
    return (await call('POST /books/_count', { query })).body.count
  }
  expect(await count(acknowledged.kept)).toBe(acknowledged.kept.length)
  expect(acknowledged.deleted.length).toBeGreaterThan(20)
  expect(await count(acknowledged.deleted)).toBe(0)
  expect((await call('GET /books/_mapping')).body.books.mappings.properties.field5).toEqual({ type: 'long' })
})
