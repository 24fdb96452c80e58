// The postings of one term are blocks of up to 128 documents, then a skip table if there is more than one block.
//
// A block:
//   3 bytes   the widths, in bits, of its documents, frequencies and positions
//   packed    each document's distance from the one before, less one
//   packed    each frequency, less one
//   packed    each document's positions: the first as it is, the others as distances
//
// Where it takes little more room, a block has a bit for each document that it spans in place of the distances, so that
// a seek into a common word need not add them up. Its first byte is then 128 plus the number of 32-bit words.
//
// An entry of the skip table:
//   4 bytes   the block's last document
//   4 bytes   where the block begins
//   3 bytes   the smallest norm among its documents with a frequency of at least 1, 2 and 3
//   1 byte    its highest frequency, up to 255, which stands for any higher one too
//
// A score rises with frequency and falls with length, so those last four bytes bound the block's best score.

export const BLOCK_SIZE = 128
export const BLOCK_HEADER_BYTES = 3
export const AS_BITS = 128

export const SKIP_ENTRY_BYTES = 12
export const SKIP_START = 4
export const SKIP_NORMS = 8
export const SKIP_MAX_FREQ = 11
export const UNBOUNDED_FREQ = 255

/** Where a cursor stands after its last document. It is a small integer to V8 on every platform. */
export const NO_MORE_DOCS = 2 ** 30 - 1

export function blockCount(docFreq: number): number {
  return Math.ceil(docFreq / BLOCK_SIZE)
}
