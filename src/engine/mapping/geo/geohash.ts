import { EngineError } from '../../errors.js'

const DIGITS = '0123456789bcdefghjkmnpqrstuvwxyz'
const MAX_LENGTH = 12

/** In degrees. A box whose left is greater than its right crosses the date line. */
export interface GeoBox {
  top: number
  left: number
  bottom: number
  right: number
}

/** Each bit of a geohash halves the cell, from side to side and from top to bottom in turn. */
export function geohashCell(hash: string): GeoBox {
  if (hash === '') throw new EngineError('parse_exception', 'empty geohash')
  const cell = { top: 90, left: -180, bottom: -90, right: 180 }
  for (let place = 0; place < Math.min(hash.length, MAX_LENGTH) * 5; place++) {
    const symbol = hash[Math.floor(place / 5)]
    const digit = DIGITS.indexOf(symbol)
    if (digit < 0) throw new EngineError('parse_exception', `unsupported symbol [${symbol}] in geohash [${hash}]`)
    const [low, high] = sidesAt(place)
    cell[(digit >> (4 - (place % 5))) & 1 ? low : high] = (cell[low] + cell[high]) / 2
  }
  return cell
}

export function geohashOf(lat: number, lon: number): string {
  const cell = { top: 90, left: -180, bottom: -90, right: 180 }
  let hash = ''
  for (let place = 0, digit = 0; place < MAX_LENGTH * 5; place++) {
    const [low, high] = sidesAt(place)
    const middle = (cell[low] + cell[high]) / 2
    const isHigh = (low === 'left' ? lon : lat) >= middle
    cell[isHigh ? low : high] = middle
    digit = ((digit << 1) | Number(isHigh)) & 31
    if (place % 5 === 4) hash += DIGITS[digit]
  }
  return hash
}

function sidesAt(place: number): readonly [low: keyof GeoBox, high: keyof GeoBox] {
  return place % 2 === 0 ? ['left', 'right'] : ['bottom', 'top']
}
