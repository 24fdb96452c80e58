import type { FileHandle } from 'node:fs/promises'
import { openScratchFile } from './source/scratch-file.js'

const RUN_LENGTH = 1 << 20
const BYTES_PER_HASH = 8
/** Each is counted alone, so a billion ids need 32 MB. */
const PARTS = 256
/** Examples are looked for among this many ids. */
const REMEMBERED = 50_000
const MOST_EXAMPLES = 5

/**
 * Counts the ids that a file has had before, in flat memory. The server cannot tell those from the ids of an earlier
 * import. Their 64-bit hashes are sorted in runs, which wait on disk to be compared with one another.
 */
export class RepeatedIds {
  readonly examples: string[] = []
  private readonly hashes: BigUint64Array
  private readonly halves: Uint32Array
  private length = 0
  private readonly firstLines = new Map<number, number>()
  private disk: FileHandle | undefined
  /** For each run, the places on disk where its parts start, and where it ends. */
  private readonly runs: number[][] = []
  private repeatsWithinRuns = 0

  constructor(runLength = RUN_LENGTH) {
    this.hashes = new BigUint64Array(runLength)
    this.halves = new Uint32Array(this.hashes.buffer)
  }

  /** When this is true, await `spill` before adding more. */
  get isFull(): boolean {
    return this.length === this.hashes.length
  }

  add(id: string, line: number): void {
    let [low, high] = [0x811c9dc5, id.length]
    for (let place = 0; place < id.length; place++) {
      low = mixed(low ^ id.charCodeAt(place), 0x85ebca6b)
      high = mixed(high + low, 0xc2b2ae35)
    }
    this.halves[this.length * 2] = low
    this.halves[this.length++ * 2 + 1] = high
    if (this.examples.length === MOST_EXAMPLES || this.firstLines.size === REMEMBERED) return
    const key = (high >>> 11) * 2 ** 32 + (low >>> 0)
    const first = this.firstLines.get(key)
    if (first === undefined) this.firstLines.set(key, line)
    else this.examples.push(`line ${line} repeats the id "${id}" of line ${first}.`)
  }

  async spill(): Promise<void> {
    const run = distinct(this.hashes.subarray(0, this.length))
    this.repeatsWithinRuns += this.length - run.length
    this.length = 0
    const offset = this.runs.at(-1)?.[PARTS] ?? 0
    const startOf = (part: number): number => placeOf(run, (BigInt(part) << 64n) / BigInt(PARTS))
    this.runs.push(Array.from({ length: PARTS + 1 }, (_, part) => offset + startOf(part) * BYTES_PER_HASH))
    this.disk ??= await openScratchFile()
    await this.disk.writeFile(new Uint8Array(run.buffer, 0, run.byteLength))
  }

  /** Once all are added. */
  async count(): Promise<number> {
    if (!this.disk) return this.length - distinct(this.hashes.subarray(0, this.length)).length
    await this.spill()
    let repeats = this.repeatsWithinRuns
    for (let part = 0; part < PARTS; part++) {
      const bytes = new Uint8Array(this.runs.reduce((sum, starts) => sum + starts[part + 1] - starts[part], 0))
      let filled = 0
      for (const starts of this.runs) {
        filled += (await this.disk.read(bytes, filled, starts[part + 1] - starts[part], starts[part])).bytesRead
      }
      const hashes = new BigUint64Array(bytes.buffer)
      repeats += hashes.length - distinct(hashes).length
    }
    return repeats
  }

  async close(): Promise<void> {
    await this.disk?.close()
  }
}

function mixed(value: number, factor: number): number {
  const product = Math.imul(value, factor)
  return product ^ (product >>> 15)
}

/** Sorts in place, and returns the start of the array, with each value once. */
function distinct(hashes: BigUint64Array): BigUint64Array {
  hashes.sort()
  let length = 0
  for (const hash of hashes) if (length === 0 || hash !== hashes[length - 1]) hashes[length++] = hash
  return hashes.subarray(0, length)
}

/** How many of the sorted values are below the limit. */
function placeOf(sorted: BigUint64Array, limit: bigint): number {
  let [low, high] = [0, sorted.length]
  while (low < high) {
    const middle = (low + high) >>> 1
    if (sorted[middle] < limit) low = middle + 1
    else high = middle
  }
  return low
}
