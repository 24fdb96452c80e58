import type { Token } from '../analyzer.js'
import { type AsciiScanner, createToken, type Tokenizer } from '../parts.js'

const LETTER = /\p{L}/u

export function letterTokenizer(maxLength: number): Tokenizer {
  return runTokenizer((codePoint) => LETTER.test(String.fromCodePoint(codePoint)), maxLength)
}

export function whitespaceTokenizer(maxLength: number): Tokenizer {
  return runTokenizer((codePoint) => !isWhitespace(codePoint), maxLength)
}

export const keywordTokenizer: Tokenizer = {
  tokenize: (text) => [createToken(text, 0, text.length, 0, 'word')],
}

/** Java's `Character.isWhitespace`, which leaves out the no-break spaces. */
export function isWhitespace(codePoint: number): boolean {
  if (codePoint <= 0x20) return codePoint >= 0x1c || (codePoint >= 0x09 && codePoint <= 0x0d)
  if (codePoint < 0x1680) return false
  if (codePoint >= 0x2000 && codePoint <= 0x200a) return codePoint !== 0x2007
  return [0x1680, 0x2028, 0x2029, 0x205f, 0x3000].includes(codePoint)
}

/** Each run of accepted characters is a token, cut once it has reached `maxLength`. */
export function runTokenizer(accepts: (codePoint: number) => boolean, maxLength: number): Tokenizer {
  const acceptsAscii = Uint8Array.from({ length: 128 }, (_, code) => Number(accepts(code)))

  const tokenize = (text: string): Token[] => {
    const tokens: Token[] = []
    for (let start = 0; start < text.length; ) {
      let end = start
      while (end < text.length && end - start < maxLength) {
        const codePoint = text.codePointAt(end) as number
        if (!(codePoint < 128 ? acceptsAscii[codePoint] : accepts(codePoint))) break
        end += codePoint > 0xffff ? 2 : 1
      }
      if (end > start) tokens.push(createToken(text, start, end, tokens.length, 'word'))
      start = Math.max(end, start + 1)
    }
    return tokens
  }

  const scanAscii: AsciiScanner = (bytes, start, end, sink, firstPosition) => {
    let position = firstPosition
    for (let first = start; first < end; ) {
      const limit = Math.min(end, first + maxLength)
      let place = first
      while (place < limit && acceptsAscii[bytes[place]] === 1) place++
      if (place > first) sink.addTerm(bytes, first, place, position++)
      first = Math.max(place, first + 1)
    }
    return position
  }
  return { tokenize, maxLength: maxLength + 1, scanAscii }
}
