import { readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { scratchFolder } from '../../../test/support/command.js'
import { Random } from '../../../test/support/random.js'
import { nodeFileSystem } from './file-system.js'
import { wholeRecords } from './memory-records.js'
import { MIN_COPIED_RUN_BYTES } from './records-writer.js'
import { openTreeFile, writeTreeFile } from './tree-file.js'

const folder = scratchFolder()
const path = join(folder, 'file')

async function storeAndOpen(tree, records = []) {
  ;(await writeTreeFile(nodeFileSystem, path, 'segment', tree, [{ chunks: records }])).close()
  return openTreeFile(nodeFileSystem, path, 'segment')
}

/** Noise, runs of one byte, and repeats from near and far. */
function drawRecords(random, length) {
  const bytes = Buffer.alloc(length)
  for (let place = 0; place < length; ) {
    const end = Math.min(length, place + 1 + random.below(random.pick([4, 20, 300, 5000])))
    const distance = 1 + random.below(random.pick([1, 5, 2000, 100_000]))
    const isNoise = distance > place || random.below(3) === 0
    for (; place < end; place++) bytes[place] = isNoise ? random.below(256) : bytes[place - distance]
  }
  return bytes
}

test.each([0, 1, 3, 2047, 2048, 2049, 70_000, 1_200_000])(
  'any range of %i bytes of records comes back',
  async (length) => {
    const random = new Random(length + 1)
    const bytes = drawRecords(random, length)
    const { records } = await storeAndOpen({}, [bytes.subarray(0, 1000), bytes.subarray(1000)])
    expect(records.read(0, length).equals(bytes)).toBe(true)
    for (let round = 0; round < 500; round++) {
      const start = random.below(length + 1)
      const end = Math.min(length, start + random.below(random.pick([2, 300, 20_000])))
      expect(records.read(start, end).equals(bytes.subarray(start, end))).toBe(true)
    }
    records.close()
  },
)

test('large files are joined without being compressed again, and damage is not copied', async () => {
  const random = new Random(1)
  const [large, small] = [MIN_COPIED_RUN_BYTES + 77, 5000].map((length) => drawRecords(random, length))
  const { records: source } = await storeAndOpen({}, [large])
  const joinInto = (name) =>
    writeTreeFile(nodeFileSystem, join(folder, name), 'segment', {}, [
      { chunks: [small] },
      { chunks: undefined, whole: source },
      wholeRecords(source),
      { chunks: [small] },
    ])
  ;(await joinInto('joined')).close()
  const { records } = await openTreeFile(nodeFileSystem, join(folder, 'joined'), 'segment')
  const expected = Buffer.concat([small, large, large, small])
  expect(records.read(0, records.length).equals(expected)).toBe(true)
  for (const seam of [small.length, small.length + large.length, expected.length - small.length]) {
    for (const [start, end] of [
      [seam - 9, seam],
      [seam, seam + 9],
      [seam - 3000, seam + 3000],
    ]) {
      expect(records.read(start, end).equals(expected.subarray(start, end))).toBe(true)
    }
  }
  records.close()

  const damaged = readFileSync(path)
  damaged[1000] ^= 1
  writeFileSync(path, damaged)
  await expect(joinInto('refused')).rejects.toThrow(path)
  source.close()
})

test('arrays of every type and shape come back bit for bit', async () => {
  const random = new Random(1)
  const shapes = [
    (place) => place * 3 + random.below(3),
    (place) => -place,
    () => 7,
    () => random.below(2 ** 32) | 0,
    () => random.pick([-(2 ** 31), 2 ** 31 - 1, 0]),
    () => random.below(1000) * 1024,
    () => Math.fround(random.below(100_000) / 100),
    () => random.pick([Number.NaN, -0, Infinity, 1.6e12 + random.below(1e9), 1 / 3]),
  ]
  const tree = [Uint8Array, Int16Array, Int32Array, Float32Array, Float64Array].flatMap((type) =>
    [0, 1, 128, 129, 70_000].flatMap((length) =>
      shapes.map((shape) => type.from({ length }, (_, place) => shape(place))),
    ),
  )
  const { arrays, records } = await storeAndOpen(tree)
  records.close()
  const same = (array, place) =>
    array.constructor === arrays[place].constructor &&
    Buffer.from(array.buffer).equals(Buffer.from(arrays[place].buffer))
  expect(tree.findIndex((array, place) => !same(array, place))).toBe(-1)
})

test('documents that are alike, and their offsets, take a fraction of their size', async () => {
  const lines = Array.from({ length: 5000 }, (_, number) => Buffer.from(`{"title":"Item ${number}","in_stock":true}`))
  const { records } = await storeAndOpen(
    Int32Array.from(lines, (_, number) => number * 36),
    lines,
  )
  records.close()
  expect(statSync(path).size).toBeLessThan(records.length / 3)
})

test('a changed byte anywhere is an error that names the file', async () => {
  const bytes = drawRecords(new Random(1), 3000)
  ;(await storeAndOpen({ numbers: Int32Array.of(1, 2, 3) }, [bytes])).records.close()
  const intact = readFileSync(path)
  const readAll = async () => {
    const { records } = await openTreeFile(nodeFileSystem, path, 'segment')
    try {
      records.read(0, records.length)
    } finally {
      records.close()
    }
  }
  for (let place = 0; place < intact.length; place += place < intact.length - 20 ? 13 : 1) {
    writeFileSync(
      path,
      intact.map((byte, at) => (at === place ? byte ^ 4 : byte)),
    )
    await expect(readAll()).rejects.toThrow(`${path} is damaged`)
  }
})
