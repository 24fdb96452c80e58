import type { JsonReader } from './reader.js'

const LONGEST_KEY = 32
const SLOTS = 1024

/** By a hash of their bytes. Before V8 takes a new string as a key it must look that up, which is slower than this. */
const keys = new Array<string>(SLOTS).fill('')

/** The text of the key that was read last. Requests and documents use the same few again and again. */
export function keyOf(reader: JsonReader): string {
  const { bytes, tokenStart: start, tokenEnd: end } = reader
  if (reader.escaped || !reader.ascii || end - start > LONGEST_KEY) return reader.text()
  let hash = 0
  for (let place = start; place < end; place++) hash = (Math.imul(hash, 31) + bytes[place]) | 0
  const slot = hash & (SLOTS - 1)
  if (!reader.textIs(keys[slot])) keys[slot] = bytes.toString('latin1', start, end)
  return keys[slot]
}
