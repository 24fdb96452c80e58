import { readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { expect, test } from 'vitest'

const SOURCE = join(import.meta.dirname, '../src')

/** From the top down. A file may import from its own room and from those below it. */
const ROOMS = [
  'cli/',
  'index.ts',
  'ui/',
  'server/',
  'sync/',
  'files/',
  'client/',
  'transport/',
  'engine/engine.ts engine/engine.test.ts',
  'engine/rest/',
  'engine/indices/',
  'engine/search/',
  'engine/script/',
  'engine/mapping/',
  'engine/analysis/',
  'engine/segment/',
  'engine/store/',
  // The engine's shared vocabulary is one room, as its parts use one another.
  'engine/json/ engine/errors.ts engine/bytes/ engine/tasks/',
  'protocol/',
]

const files = readdirSync(SOURCE, { recursive: true, encoding: 'utf8' })
  .map((file) => file.replaceAll('\\', '/'))
  // The engine's unit tests keep to the rooms too.
  .filter((file) => /\.tsx?$/.test(file) && (file.startsWith('engine/') || !/\.test(-d)?\.ts$/.test(file)))

function floorOf(file: string): number {
  return ROOMS.findIndex((room) => room.split(' ').some((prefix) => file.startsWith(prefix)))
}

/** Static, dynamic and type-only imports alike. */
function importsOf(file: string): string[] {
  const matches = readFileSync(join(SOURCE, file), 'utf8').matchAll(/\b(?:from|import)\s*\(?\s*'(\.[^']*)\.js'/g)
  return [...matches]
    .map(([, path]) => posix.join(posix.dirname(file), `${path}.ts`))
    .filter((imported) => !imported.startsWith('../test/support/'))
}

test('every source file is in a room', () => {
  expect(files).toContain('engine/engine.ts')
  expect(files.filter((file) => floorOf(file) < 0)).toEqual([])
})

test('imports point down the list of rooms', () => {
  expect(importsOf('engine/engine.ts')).toContain('engine/rest/dispatcher.ts')
  const upward = files.flatMap((file) =>
    importsOf(file)
      .filter((imported) => floorOf(imported) < floorOf(file))
      .map((imported) => `${file} imports ${imported}`),
  )
  expect(upward).toEqual([])
})
