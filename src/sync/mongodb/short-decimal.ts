const EXPONENT_BIAS = 6176
/** A double holds any decimal of up to 15 digits, and these powers exactly. */
const COEFFICIENT_LIMIT = 1e15
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`))

/**
 * The value of a Decimal128 that has few digits, such as a price. The driver's own way, by its text, takes as long as
 * all the rest of a row. The 16 bytes are little-endian: 113 bits of coefficient, 14 of exponent, and the sign.
 */
export function shortDecimal(bytes: Uint8Array): number | undefined {
  let coefficient = bytes[14] & 1
  for (let place = 13; place >= 0; place--) coefficient = coefficient * 256 + bytes[place]
  // The exponent's bits also mark NaN and the infinities, whose places then fall outside the table.
  const places = EXPONENT_BIAS - (((bytes[15] & 0x7f) << 7) | (bytes[14] >> 1))
  if (coefficient >= COEFFICIENT_LIMIT || places < 0 || places >= POWERS_OF_TEN.length) return undefined
  return ((bytes[15] & 0x80 ? -1 : 1) * coefficient) / POWERS_OF_TEN[places]
}
