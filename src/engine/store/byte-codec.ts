import { deflateRawSync, inflateRawSync } from 'node:zlib'

// Arrays of bytes are stored in pieces. A piece is its stored length in 4 bytes, then its bytes: deflated if that
// length is less than the piece's own, and otherwise as they are.

/** No file records it, so it is part of the format. */
export const PIECE_BYTES = 128 * 1024
const LENGTH_BYTES = 4
/** Sorted terms, ids and lengths shrink to a fraction. The postings of text hardly do, and a sample spares trying. */
const SAMPLE_BYTES = 2048
const WORTHWHILE_SHARE = 0.4

/** Takes up to `PIECE_BYTES`, and gives what is to be written for them. */
export function encodePiece(piece: Uint8Array): [length: Uint8Array, stored: Uint8Array] {
  const deflated = isCompressible(piece) ? deflateRawSync(piece, { level: 1 }) : piece
  const stored = deflated.length < piece.length ? deflated : piece
  const length = Buffer.allocUnsafe(LENGTH_BYTES)
  length.writeUInt32LE(stored.length)
  return [length, stored]
}

/** Fills `piece` from what lies at `start`, and returns where that ends. */
export function decodePiece(input: Buffer, start: number, piece: Uint8Array): number {
  const end = start + LENGTH_BYTES + input.readUInt32LE(start)
  const stored = input.subarray(start + LENGTH_BYTES, end)
  piece.set(stored.length < piece.length ? inflateRawSync(stored, { maxOutputLength: piece.length }) : stored)
  return end
}

function isCompressible(piece: Uint8Array): boolean {
  if (piece.length < 2 * SAMPLE_BYTES) return false
  const sample = piece.subarray(piece.length >> 1, (piece.length >> 1) + SAMPLE_BYTES)
  return deflateRawSync(sample, { level: 1, windowBits: 11, memLevel: 4 }).length < SAMPLE_BYTES * WORTHWHILE_SHARE
}
