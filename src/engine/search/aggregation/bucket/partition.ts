/**
 * Which of `count` partitions a term falls in. These are Elasticsearch's hashes, so that a program which pages through
 * partitions meets the same terms in each.
 */
export function partitionOf(key: string | Buffer | bigint | number, count: number): number {
  const hash =
    typeof key === 'string' || typeof key === 'object'
      ? BigInt(murmur3(Buffer.from(key)))
      : mix64(typeof key === 'bigint' ? key : sortableBits(key))
  const modulus = BigInt(count)
  return Number(((hash % modulus) + modulus) % modulus)
}

const MURMUR_SEED = 31

/** MurmurHash3, x86, 32 bits. */
function murmur3(bytes: Buffer): number {
  const rotate = (word: number, bits: number) => (word << bits) | (word >>> (32 - bits))
  const scramble = (word: number) => Math.imul(rotate(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593)
  const tail = bytes.length & ~3
  let hash = MURMUR_SEED
  for (let at = 0; at < tail; at += 4)
    hash = (Math.imul(rotate(hash ^ scramble(bytes.readInt32LE(at)), 13), 5) + 0xe6546b64) | 0
  if (tail < bytes.length) hash ^= scramble(bytes.readUIntLE(tail, bytes.length - tail))
  hash ^= bytes.length
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b)
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35)
  return hash ^ (hash >>> 16)
}

/** David Stafford's ninth variant of MurmurHash3's 64-bit finalizer. */
function mix64(value: bigint): bigint {
  let word = BigInt.asUintN(64, value)
  word = BigInt.asUintN(64, (word ^ (word >> 32n)) * 0x4cd6944c5cc20b6dn)
  word = BigInt.asUintN(64, (word ^ (word >> 29n)) * 0xfc12c5b19d3259e9n)
  return BigInt.asIntN(64, word ^ (word >> 32n))
}

/** The long that sorts as the double does. */
function sortableBits(value: number): bigint {
  const [bits] = new BigInt64Array(Float64Array.of(value).buffer)
  return bits < 0n ? bits ^ 0x7fffffffffffffffn : bits
}
