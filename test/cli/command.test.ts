import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, onTestFinished, test } from 'vitest'
import { scratchFolder, startCommand, startServe } from '../support/command.js'

const folder = scratchFolder()
const limber = (args: string[], env = {}) => startCommand(args, folder, env).ended

beforeAll(async () => {
  const animals = [
    { title: 'Elephant seal', text: 'an elephant of a seal, as elephant seals go' },
    { title: 'Elephant', text: 'a large animal with a trunk' },
    { title: 'Moose', text: 'moose and moose' },
    { title: 'Owl', text: 'a bird of the night that now and then will eat a mouse' },
    { title: 'Trick \u001b[2J\u009b', text: 'bell \u0007 \u202e' },
  ]
  writeFileSync(join(folder, 'animals.ndjson'), animals.map((animal) => JSON.stringify(animal)).join('\n'))
  writeFileSync(join(folder, 'ragged.csv'), 'a,b\n1,2\n3\n')
  expect(await limber(['import', 'animals.ndjson'])).toEqual({
    code: 0,
    stdout: 'Imported 5 records from animals.ndjson into "animals".\n',
    stderr: '',
  })
})

test.each([
  ['elephnat', '1. *Elephant*\n'],
  ['elephant', '1. *Elephant*\n'],
  ['mouse', '1. Owl\n'],
])('a search for %s starts with %j', async (text, start) => {
  expect((await limber(['search', 'animals', text])).stdout.slice(0, start.length)).toBe(start)
})

test('control characters in documents do not reach the terminal', async () => {
  const plain = await limber(['search', 'animals', 'trick', 'bell'])
  const json = await limber(['search', 'animals', 'trick', '--json'])
  expect(plain.stdout).toContain('Trick')
  expect((plain.stdout + json.stdout).replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u)
  expect(JSON.parse(json.stdout).hits.hits[0]._source.title).toBe('Trick \u001b[2J\u009b')
})

test('a rejected record is reported, and fails the command', async () => {
  const { code, stderr } = await limber(['import', 'ragged.csv', '--at', 'memory:'])
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^ragged.csv line 3: .*\n$/)])
})

test('a dry run reads standard input, takes repeated types, and makes no folder', async () => {
  const types = ['--type', 'a=float,b=keyword', '--type', 'c=short']
  const { child, ended } = startCommand(['import', '--dry-run', '--at', 'unmade', ...types], folder)
  child.stdin.end('a;b;c\n1;2;3\n')
  expect((await ended).stdout).toMatch(/semicolons.\n +a +float\n +b +keyword\n +c +short\nWould import 1 record/)
  expect(readdirSync(folder)).not.toContain('unmade')
})

test.concurrent.each([
  [['serch'], /no command "serch"/],
  [['import', 'none.csv'], /none.csv: there is no such file/],
  [['import', 'postgres://app:secret@localhost/shop'], /^limber: postgres:\/\/…: a URL cannot be imported.*use sync/],
  [['postgres://app:se@cret@localhost/shop'], /no command "postgres:\/\/app:…@localhost\/shop"/],
  [['postgres://localhost/shop?password=secret&user=app'], /no command "postgres:\/\/localhost\/shop\?…&user=app"/],
  [['export', 'mysql://app:secret@localhost/shop', '--at', 'memory:'], /mysql:\/\/app:…@localhost/],
  [['import', 'ragged.csv', '--id', 'sku', '--at', 'memory:'], /no field "sku".*It has: a, b/],
  [['import', 'ragged.csv', '--index'], /--index needs a value/],
  [['search', 'animals', 'x', '--at', 'typo'], /no data at typo/],
  [['search', 'plants', 'x'], /no index "plants". The indices are: animals/],
  [['serve', '--port', 'eighty'], /--port takes a number/],
])('%j gets one clear line', async (args, message) => {
  const { code, stdout, stderr } = await limber(args)
  expect([code > 0, stdout, stderr.split('\n')]).toEqual([true, '', [expect.stringMatching(message), '']])
})

test.concurrent.each(['serve', 'import', 'search', 'export', 'copy', 'sync', 'types', 'check'])(
  '%s has help with an example',
  async (name) => {
    const { stdout } = await limber([name, '--help'])
    expect(stdout).toMatch(new RegExp(`^Usage: limber ${name} \\S`))
    expect(stdout).toContain(`Example:\n  limber ${name} `)
  },
)

test('a closed pipe is no error', async () => {
  const { child, ended } = startCommand(['--version'], folder)
  child.stdout.destroy()
  expect(await ended).toMatchObject({ code: 0, stderr: '' })
})

test('serve answers at its URL, stops cleanly, and does not load a file twice', async () => {
  const first = await startServe(['animals.ndjson', '--at', 'served'], folder)
  onTestFinished(async () => void (await first.stop()))
  expect((await limber(['types', 'animals'], { LIMBER_URL: first.url })).stdout).toContain("defineIndex('animals', {")
  expect((await limber(['serve', '--port', new URL(first.url).port])).stderr).toMatch(/^limber: .*port is in use.*\n$/)
  expect(await first.stop()).toMatchObject({ code: 0, stderr: '' })
  expect(readdirSync(join(folder, 'served')).filter((name) => name.endsWith('.lock'))).toEqual([])

  const second = await startServe(['animals.ndjson', '--at', 'served'], folder)
  expect((await second.stop()).stdout).toContain('is in "animals" already. The index holds 5 documents.')
})
