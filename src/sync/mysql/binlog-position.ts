import type { Position } from '../source/change-source.js'

export interface BinlogPlace {
  readonly file: string
  readonly offset: number
  /** When and by which server the file was begun. After RESET MASTER or a failover, another file has the same name. */
  readonly origin?: string
}

export function positionOf(place: BinlogPlace): Position {
  return { token: JSON.stringify(place), order: orderOf(place) }
}

export function placeOf({ token }: Position): BinlogPlace {
  return JSON.parse(token)
}

export function orderOf({ file, offset }: BinlogPlace): bigint {
  return (BigInt(file.slice(file.lastIndexOf('.') + 1)) << 40n) + BigInt(offset)
}
