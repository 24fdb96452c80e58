import { once } from 'node:events'
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { connect } from '../../src/index.js'
import { temporaryFolder } from '../support/api.js'
import { startCommand, startServe } from '../support/command.js'

async function serve(folder, args = [], env = {}) {
  const server = await startServe(['--at', folder, ...args], folder, env)
  onTestFinished(async () => void (await server.stop('SIGKILL')))
  return server
}

test('a second process is told who holds the folder, and what to do', async () => {
  const folder = temporaryFolder()
  const { pid } = await serve(folder)
  await expect(connect(folder)).rejects.toThrow(new RegExp(`in use by process ${pid}\\..*limber serve`))
  const { child, ended } = startCommand(['serve', '--at', folder, '--port', '0'], folder)
  onTestFinished(() => void child.kill('SIGKILL'))
  const second = await ended
  expect([second.code, second.stderr]).toEqual([1, expect.stringContaining(`process ${pid}`)])
})

test('the other commands go through the server that holds the folder, with no password of their own', async () => {
  const folder = temporaryFolder()
  writeFileSync(join(folder, 'birds.csv'), 'name\nheron\n')
  await serve(folder, [], { LIMBER_PASSWORD: 'secret' })
  const limber = (...args) => startCommand([...args, '--at', folder], folder).ended
  expect(await limber('import', 'birds.csv')).toMatchObject({ code: 0, stderr: '' })
  expect((await limber('search', 'birds', 'heron')).stdout).toContain('*heron*')
  expect((await limber('check')).code).toBe(0)
  expect(statSync(join(folder, 'limber-server.json')).mode & 0o077).toBe(0)
})

test("a dead holder's lock is taken over, even if a living process has its pid", async () => {
  const folder = temporaryFolder()
  await (await serve(folder)).stop('SIGKILL')
  const claim = join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.lock')),
  )
  writeFileSync(claim, JSON.stringify({ ...JSON.parse(readFileSync(claim, 'utf8')), pid: process.ppid }))
  const client = await connect(folder)
  // The dead server's announcement is still there, and is not taken for this holder's.
  const { stderr } = await startCommand(['types', 'any', '--at', folder], folder).ended
  await client.close()
  expect(stderr).toContain(`in use by process ${process.pid}`)
})

test('two clients in one process share the engine, until the last closes', async () => {
  const folder = temporaryFolder()
  const [first, second] = await Promise.all([connect(folder), connect(join(folder, '.'))])
  await first.index('notes').put('1', { text: 'shared' })
  await first.close()
  expect(await second.index('notes').exists('1')).toBe(true)
  await second.close()
  expect(readdirSync(folder).filter((name) => name.endsWith('.lock'))).toEqual([])
})

test.each(['SIGINT', 'SIGTERM'])('%s finishes a write that is under way, then closes', async (signal) => {
  const folder = temporaryFolder()
  const { url, stop } = await serve(folder)
  const headers = { 'content-type': 'application/json', expect: '100-continue' }
  const writing = request(`${url}/notes/_doc/1`, { method: 'PUT', headers })
  await once(writing, 'continue')
  const ended = stop(signal)
  await expect
    .poll(
      () =>
        fetch(url).then(
          () => 'open',
          () => 'closed',
        ),
      { timeout: 9000 },
    )
    .toBe('closed')
  const [response] = await once(writing.end('{"text":"last"}'), 'response')
  expect([response.resume().statusCode, (await ended).code]).toEqual([201, 0])
  expect(readdirSync(folder).filter((name) => /\.(lock|json)$/.test(name))).toEqual([])

  const client = await connect(folder)
  onTestFinished(() => client.close())
  expect(await client.index('notes').exists('1')).toBe(true)
})
