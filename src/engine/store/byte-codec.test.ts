import { expect, test } from 'vitest'
import { Random } from '../../../test/support/random.js'
import { decodePiece, encodePiece, PIECE_BYTES } from './byte-codec.js'

const random = new Random(1)
const noise = (length) => Uint8Array.from({ length }, () => random.below(256))

test.each([
  ['one byte', noise(1), false],
  ['noise', noise(PIECE_BYTES), false],
  ['noise around a blank sample', noise(PIECE_BYTES).fill(0, PIECE_BYTES / 2, PIECE_BYTES / 2 + 1700), true],
  ['counted ids', Buffer.from(Array.from({ length: 9000 }, (_, id) => `user-${id}`).join('')), true],
])('%s comes back, and is never stored larger', (_name, piece, shrinks) => {
  const stored = Buffer.concat([noise(3), ...encodePiece(piece)])
  const decoded = new Uint8Array(piece.length)
  expect(decodePiece(stored, 3, decoded)).toBe(stored.length)
  expect(Buffer.compare(decoded, piece)).toBe(0)
  expect(Math.sign(stored.length - 7 - piece.length)).toBe(shrinks ? -1 : 0)
})
