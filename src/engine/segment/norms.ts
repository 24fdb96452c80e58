// A document's length in a field is kept in one byte, as Lucene keeps it: exactly up to 39, then with four
// significant bits. Scores depend on the rounding, so it must be the same.

const EXACT_LENGTHS = 24

export function encodeLength(length: number): number {
  const excess = length - EXACT_LENGTHS
  if (excess < 8) return length
  const shift = 32 - Math.clz32(excess) - 4
  return EXACT_LENGTHS + (((shift + 1) << 3) | ((excess >>> shift) & 7))
}

export function decodeLength(norm: number): number {
  const code = norm - EXACT_LENGTHS
  if (code < 8) return norm
  return EXACT_LENGTHS + ((code & 7) | 8) * 2 ** ((code >>> 3) - 1)
}

/** What every document counts as in a field that keeps no norms. */
export const NO_NORM = 1
