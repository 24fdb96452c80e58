import type { TermSink } from '../../segment/field-schema.js'
import type { Token } from '../analyzer.js'
import { type AsciiScanner, createToken, type Tokenizer } from '../parts.js'
import { DEAD, START, TokenAutomaton } from './token-automaton.js'
import { CLASS_RUNS, CLASS_TRAITS } from './word-break.generated.js'
import { wordRules } from './word-rules.js'

const LETTER = 1
const DIGIT = 2
const UNDERSCORE = 4
const IN_WORD = LETTER | DIGIT | UNDERSCORE
/** Shifted right by this, the kind of a punctuation mark is the kind of character that it joins. */
const JOINS = 3

const ASCII_KINDS = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code)
  if (/[a-z]/i.test(character)) return LETTER
  if (/\d/.test(character)) return DIGIT
  if (character === '_') return UNDERSCORE
  return ((":.'".includes(character) ? LETTER : 0) | (",;.'".includes(character) ? DIGIT : 0)) << JOINS
})

let tables: { automaton: TokenAutomaton; classes: Uint8Array } | undefined

/** Lucene's standard tokenizer. It sees `maxLength` characters at a time, which is what splits a longer word. */
export function standardTokenizer(maxLength: number): Tokenizer {
  const scanAscii: AsciiScanner = (bytes, start, end, sink, position) =>
    scanWords(bytes, start, end, sink, position, maxLength)
  return { tokenize: (text) => tokenize(text, maxLength), maxLength, scanAscii }
}

function tokenize(text: string, maxLength: number): Token[] {
  tables ??= { automaton: new TokenAutomaton(wordRules(), CLASS_TRAITS), classes: decodeClasses() }
  const { automaton, classes } = tables
  const tokens: Token[] = []
  for (let start = 0; start < text.length; ) {
    const limit = Math.min(text.length, start + maxLength)
    let type: string | undefined
    let end = start + 1
    for (let place = start, state = START; place < limit; ) {
      const codePoint = text.codePointAt(place) as number
      place += codePoint > 0xffff ? 2 : 1
      state = automaton.next(state, classes[codePoint])
      if (state === DEAD || place > limit) break
      if (automaton.types[state] === undefined) continue
      type = automaton.types[state]
      end = place
    }
    if (type !== undefined) tokens.push(createToken(text, start, end, tokens.length, type))
    start = end
  }
  return tokens
}

function decodeClasses(): Uint8Array {
  const classes = new Uint8Array(0x110000)
  const runs = CLASS_RUNS.split(' ')
  for (let run = 0, start = 0; run < runs.length; run += 2) {
    const end = start + Number.parseInt(runs[run + 1], 36)
    // Most of the table is class 0, and pages that are never written take no memory.
    if (runs[run] !== '0') classes.fill(Number.parseInt(runs[run], 36), start, end)
    start = end
  }
  return classes
}

/** What the word rules come to in ASCII. */
function scanWords(
  bytes: Uint8Array,
  start: number,
  end: number,
  sink: TermSink,
  firstPosition: number,
  maxLength: number,
): number {
  let position = firstPosition
  for (let first = start; first < end; ) {
    let previous = ASCII_KINDS[bytes[first]]
    if ((previous & IN_WORD) === 0) {
      first++
      continue
    }
    const limit = Math.min(end, first + maxLength)
    let seen = previous
    let place = first + 1
    for (; place < limit; place++) {
      const kind = ASCII_KINDS[bytes[place]]
      if ((kind & IN_WORD) === 0) {
        const joins = (kind >> JOINS) & previous
        if (joins === 0 || place + 1 === limit || ASCII_KINDS[bytes[place + 1]] !== previous) break
      }
      previous = kind
      seen |= kind
    }
    if (seen === UNDERSCORE) {
      first = place < limit ? place : first + 1
      continue
    }
    sink.addTerm(bytes, first, place, position++)
    first = place
  }
  return position
}
