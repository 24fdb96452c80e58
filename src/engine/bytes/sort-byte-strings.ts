import type { ByteStrings } from './byte-strings.js'

/** Below this many strings, clearing and scanning the 257 buckets costs more than comparing. */
const INSERTION_LIMIT = 24

/** The entries' numbers in byte order, by a radix sort that starts at the first byte. */
export function sortByteStrings(strings: ByteStrings): Int32Array {
  const { count, bytes, offsets } = strings
  const order = new Int32Array(count)
  for (let entry = 0; entry < count; entry++) order[entry] = entry
  if (count <= INSERTION_LIMIT) return insertionSort(strings, order, 0, count)

  const unsorted = new Int32Array(count)
  const buckets = new Uint16Array(count)
  const bucketEnds = new Int32Array(257)
  // Triples of from, to and depth. A stack, since strings can share thousands of bytes.
  const ranges = [0, count, 0]
  while (ranges.length > 0) {
    const depth = ranges.pop() as number
    const to = ranges.pop() as number
    const from = ranges.pop() as number
    if (to - from <= INSERTION_LIMIT) {
      insertionSort(strings, order, from, to)
      continue
    }

    // Bucket 0 takes the strings that end here, and the others go by their next byte.
    bucketEnds.fill(0)
    for (let place = from; place < to; place++) {
      const entry = order[place]
      const at = offsets[entry] + depth
      unsorted[place] = entry
      buckets[place] = at < offsets[entry + 1] ? bytes[at] + 1 : 0
      bucketEnds[buckets[place]]++
    }
    for (let bucket = 0, start = from; bucket < bucketEnds.length; bucket++) {
      const size = bucketEnds[bucket]
      if (size > 1 && bucket > 0) ranges.push(start, start + size, depth + 1)
      start += size
      bucketEnds[bucket] = start
    }
    for (let place = to - 1; place >= from; place--) order[--bucketEnds[buckets[place]]] = unsorted[place]
  }
  return order
}

function insertionSort(strings: ByteStrings, order: Int32Array, from: number, to: number): Int32Array {
  for (let next = from + 1; next < to; next++) {
    const entry = order[next]
    let place = next
    for (; place > from && strings.compareEntries(order[place - 1], strings, entry) > 0; place--) {
      order[place] = order[place - 1]
    }
    order[place] = entry
  }
  return order
}
