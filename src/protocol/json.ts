import { isDate } from './built-ins.js'
import { UsageError } from './errors.js'

/** Turns request bodies into text, and replies into values. */
export interface JsonCodec {
  parse(text: string): unknown
  stringify(value: unknown): string
}

/** A document that is JSON already, on one line. It is sent as it is, so its numbers keep their spelling. */
export class JsonText {
  constructor(readonly text: string) {}
}

/** Stands in front of an integer while it passes through the built-in JSON as a string. No document can guess it. */
const MARK = `exact-${Math.random().toString(36).slice(2)}:`
const MARKED_INTEGER = new RegExp(`"${MARK}(-?\\d+)"`, 'g')

const LONG_INTEGER = /(?:^|[:,[\s])-?\d{16}/
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g
/** What `JSON.stringify` makes of NaN, of an invalid date and of a typed array. */
const MAYBE_MANGLED = /null|\{"0":/

/**
 * JSON that loses nothing. An integer that a number cannot hold is read as a bigint, and bigints are written as
 * integers. Typed arrays are written as arrays. NaN, infinities and invalid dates are refused, where `JSON.stringify`
 * would write null. Text with none of these takes the built-in parser's own time.
 */
export const exactJson: JsonCodec = {
  parse(text) {
    if (!LONG_INTEGER.test(text)) return JSON.parse(text)
    const marked = text.replace(STRING_OR_NUMBER, markIfUnsafe)
    return marked.length === text.length ? JSON.parse(text) : JSON.parse(marked, reviveMarked)
  },

  stringify(value) {
    try {
      const text = JSON.stringify(value)
      if (!MAYBE_MANGLED.test(text)) return text
    } catch {
      // A bigint, which the next line writes; or a cycle, which it reports.
    }
    return JSON.stringify(value, replaceInexact).replace(MARKED_INTEGER, '$1')
  },
}

function markIfUnsafe(token: string): string {
  return /^-?[1-9]\d{15,19}$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${MARK}${token}"` : token
}

function reviveMarked(_key: string, value: unknown): unknown {
  return typeof value === 'string' && value.startsWith(MARK) ? BigInt(value.slice(MARK.length)) : value
}

function replaceInexact(this: Record<string, unknown>, key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return `${MARK}${value}`
  if (typeof value === 'number' && !Number.isFinite(value)) {
    throw new UsageError(`"${key}" is ${value}, which JSON cannot hold. Give a finite number, or leave it out.`)
  }
  if (value === null && isDate(this[key])) throw new UsageError(`"${key}" is an invalid date.`)
  return ArrayBuffer.isView(value) ? Array.from(value as Float32Array) : value
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

const decoder = new TextDecoder()

export function bodyText(body: string | Uint8Array): string {
  return typeof body === 'string' ? body : decoder.decode(body)
}
