import { isUtf8 } from 'node:buffer'
import { decodeUtf8 } from '../bytes/utf8.js'
import { EngineError } from '../errors.js'

/** What the next value is, told by its first byte. */
export type ValueKind = 'object' | 'array' | 'string' | 'number' | 'true' | 'false' | 'null'

export const MAX_JSON_DEPTH = 1000
/** Parsed, three bytes of `{},` take some two hundred, so the limit on a body's size does not bound its memory. */
const MAX_CONTAINERS = 2_000_000

const QUOTE = 0x22
const BACKSLASH = 0x5c
const COMMA = 0x2c
const COLON = 0x3a
const SLASH = 0x2f
const MINUS = 0x2d
const PLUS = 0x2b
const DOT = 0x2e
const ZERO = 0x30
const OPEN_BRACE = 0x7b
const CLOSE_BRACE = 0x7d
const OPEN_BRACKET = 0x5b
const CLOSE_BRACKET = 0x5d
const END = -1
const MAX_NUMBER_LENGTH = 1000
const EXACT_DIGITS = 15
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, exponent) => Number(`1e${exponent}`))
const NO_BYTES: Buffer = Buffer.alloc(0)

/**
 * Pulls JSON from UTF-8 bytes one token at a time, and makes no string or object unless asked. Like Elasticsearch it
 * allows comments and a byte-order mark. Whoever reads an object checks it for duplicate keys.
 *
 *     for (let more = reader.enterObject(); more; more = reader.nextMember()) {
 *       reader.readKey()
 *       ...read or skip one value
 *     }
 */
export class JsonReader {
  bytes = NO_BYTES
  position = 0
  /** Where the last key, string or number lies in `bytes`. Quotes are left out. */
  tokenStart = 0
  tokenEnd = 0
  /** Whether the last key or string has a backslash, so that its bytes are not its text. */
  escaped = false
  /** Whether the last key or string has only ASCII bytes. */
  ascii = true
  /** Whether the last number has neither a fraction nor an exponent. */
  integral = true
  /** How many more objects and arrays it will enter. */
  containersLeft = MAX_CONTAINERS
  private start = 0
  private end = 0
  private depth = 0

  constructor(private readonly maxDepth = MAX_JSON_DEPTH) {}

  reset(bytes: Buffer, start = 0, end = bytes.length, maxContainers = MAX_CONTAINERS): this {
    const hasMark = end - start >= 3 && bytes[start] === 0xef && bytes[start + 1] === 0xbb && bytes[start + 2] === 0xbf
    this.bytes = bytes
    this.start = start
    this.position = hasMark ? start + 3 : start
    this.end = end
    this.depth = 0
    this.containersLeft = maxContainers
    return this
  }

  atEnd(): boolean {
    return this.peekByte() === END
  }

  peek(): ValueKind {
    const byte = this.peekByte()
    if (byte === QUOTE) return 'string'
    if (byte === MINUS || isDigit(byte)) return 'number'
    if (byte === OPEN_BRACE) return 'object'
    if (byte === OPEN_BRACKET) return 'array'
    if (byte === 0x74) return 'true'
    if (byte === 0x66) return 'false'
    if (byte === 0x6e) return 'null'
    throw this.unexpected('a value')
  }

  /** Returns whether the object has a first member. */
  enterObject(): boolean {
    return this.enter(OPEN_BRACE, CLOSE_BRACE)
  }

  /** Returns whether the object has another member. */
  nextMember(): boolean {
    return this.next(CLOSE_BRACE)
  }

  enterArray(): boolean {
    return this.enter(OPEN_BRACKET, CLOSE_BRACKET)
  }

  nextItem(): boolean {
    return this.next(CLOSE_BRACKET)
  }

  /** Reads a key and its colon. `text` then gives the key. */
  readKey(): void {
    this.readString()
    if (this.peekByte() !== COLON) throw this.unexpected('a colon')
    this.position++
  }

  /** Reads a string. `text` then gives it. */
  readString(): void {
    if (this.peekByte() !== QUOTE) throw this.unexpected('a double quote')
    const { bytes, end } = this
    let position = this.position + 1
    let seenBits = 0
    this.tokenStart = position
    this.escaped = false
    for (; position < end; position++) {
      const byte = bytes[position]
      if (byte === QUOTE) break
      seenBits |= byte
      if (byte === BACKSLASH) position = this.skipEscape(position)
      else if (byte < 0x20) throw this.errorAt(position, 'A control character in a string must be escaped')
    }
    this.position = position
    if (position >= end) throw this.unexpected('a closing quote')
    this.tokenEnd = this.position++
    this.ascii = seenBits < 0x80
    if (!this.ascii && !isUtf8(bytes.subarray(this.tokenStart, position))) {
      throw this.errorAt(this.tokenStart, 'Invalid UTF-8 in a string')
    }
  }

  /** The last key or string, or the spelling of the last number. */
  text(): string {
    if (this.escaped) return JSON.parse(this.bytes.toString('utf8', this.tokenStart - 1, this.tokenEnd + 1))
    return decodeUtf8(this.bytes, this.tokenStart, this.tokenEnd)
  }

  /** Compares the last key or string without making a string of it. */
  textIs(word: string): boolean {
    if (this.escaped || !this.ascii) return this.text() === word
    const { bytes, tokenStart: start } = this
    if (this.tokenEnd - start !== word.length) return false
    for (let place = 0; place < word.length; place++) if (bytes[start + place] !== word.charCodeAt(place)) return false
    return true
  }

  /** Reads a number as the nearest double. Where that is not exact enough, `text` gives its digits. */
  readNumber(): number {
    const negative = this.peekByte() === MINUS
    this.tokenStart = this.position
    this.escaped = false
    if (negative) this.position++
    const firstDigit = this.position
    let mantissa = this.readDigits(0)
    const wholeDigits = this.position - firstDigit
    if (wholeDigits > 1 && this.bytes[firstDigit] === ZERO)
      throw this.errorAt(firstDigit, 'Leading zeroes are not allowed')

    let fractionDigits = 0
    if (this.currentByte() === DOT) {
      const fractionStart = ++this.position
      mantissa = this.readDigits(mantissa)
      fractionDigits = this.position - fractionStart
    }
    const hasExponent = (this.currentByte() | 0x20) === 0x65
    if (hasExponent) {
      this.position++
      if (this.currentByte() === PLUS || this.currentByte() === MINUS) this.position++
      this.readDigits(0)
    }
    this.tokenEnd = this.position
    this.integral = fractionDigits === 0 && !hasExponent
    if (this.tokenEnd - this.tokenStart > MAX_NUMBER_LENGTH) throw this.errorAt(firstDigit, 'The number is too long')

    // One division of two exact doubles is correctly rounded; longer numbers need the full algorithm.
    if (hasExponent || wholeDigits + fractionDigits > EXACT_DIGITS) return Number(this.text())
    const size = mantissa / POWERS_OF_TEN[fractionDigits]
    return negative ? -size : size
  }

  /** Reads the word that `peek` announced. */
  readLiteral(word: 'true' | 'false' | 'null'): void {
    for (let place = 0; place < word.length; place++) {
      if (this.currentByte() !== word.charCodeAt(place))
        throw this.errorAt(this.position, `Unrecognized token: was expecting [${word}]`)
      this.position++
    }
  }

  /** An error at the current place, of the type that Elasticsearch gives to malformed JSON. */
  error(problem: string): EngineError {
    return this.errorAt(this.position, problem)
  }

  /** The current place as `line:column`. */
  location(position = this.position): string {
    let line = 1
    let lineStart = this.start
    for (let place = this.start; place < position; place++) {
      if (this.bytes[place] !== 0x0a) continue
      line++
      lineStart = place + 1
    }
    return `${line}:${position - lineStart + 1}`
  }

  private enter(open: number, close: number): boolean {
    if (this.peekByte() !== open) throw this.unexpected(`[${String.fromCharCode(open)}]`)
    if (--this.containersLeft < 0) throw this.error(`There are more than ${MAX_CONTAINERS} objects and arrays`)
    this.position++
    if (this.peekByte() === close) {
      this.position++
      return false
    }
    if (++this.depth > this.maxDepth) throw this.error(`Nesting is deeper than ${this.maxDepth} levels`)
    return true
  }

  private next(close: number): boolean {
    const byte = this.peekByte()
    if (byte !== COMMA && byte !== close) throw this.unexpected(`a comma or [${String.fromCharCode(close)}]`)
    this.position++
    if (byte === close) this.depth--
    return byte === COMMA
  }

  private readDigits(leading: number): number {
    if (!isDigit(this.currentByte())) throw this.unexpected('a digit')
    let value = leading
    for (let byte = this.currentByte(); isDigit(byte); byte = this.currentByte()) {
      value = value * 10 + (byte - ZERO)
      this.position++
    }
    return value
  }

  /** Returns the place of the escape's last byte. */
  private skipEscape(backslash: number): number {
    this.escaped = true
    if (backslash + 1 >= this.end) return this.end
    const letter = String.fromCharCode(this.bytes[backslash + 1])
    if ('"\\/bfnrt'.includes(letter)) return backslash + 1
    const digits = this.bytes.toString('latin1', backslash + 2, Math.min(backslash + 6, this.end))
    if (letter === 'u' && /^[0-9a-f]{4}$/i.test(digits)) return backslash + 5
    throw this.errorAt(backslash, 'Unrecognized character escape')
  }

  private currentByte(): number {
    return this.position < this.end ? this.bytes[this.position] : END
  }

  private peekByte(): number {
    const byte = this.currentByte()
    return byte > 0x20 && byte !== SLASH ? byte : this.skipBlanks()
  }

  private skipBlanks(): number {
    for (;;) {
      const byte = this.currentByte()
      if (byte === SLASH) this.skipComment()
      else if (byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09) this.position++
      else return byte
    }
  }

  private skipComment(): void {
    const rest = this.bytes.subarray(this.position, this.end)
    if (rest[1] === SLASH) {
      const lineEnd = rest.indexOf('\n')
      this.position += lineEnd < 0 ? rest.length : lineEnd
      return
    }
    const commentEnd = rest[1] === 0x2a ? rest.indexOf('*/', 2) : -1
    if (commentEnd < 0) throw this.unexpected('a value or a whole comment')
    this.position += commentEnd + 2
  }

  private unexpected(expected: string): EngineError {
    if (this.position >= this.end) {
      return new EngineError(
        'x_content_e_o_f_exception',
        `[${this.location(this.end)}] Unexpected end of file: was expecting ${expected}`,
      )
    }
    const found = JSON.stringify(String.fromCharCode(this.bytes[this.position]))
    return this.error(`Unexpected character ${found}: was expecting ${expected}`)
  }

  private errorAt(position: number, problem: string): EngineError {
    return new EngineError('x_content_parse_exception', `[${this.location(position)}] ${problem}`)
  }
}

export function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= ZERO + 9
}
