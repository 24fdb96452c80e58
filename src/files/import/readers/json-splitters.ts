import { FileError } from '../source/file-error.js'
import type { FileText } from '../source/file-text.js'
import { endOfValue } from './json-text.js'
import type { SourceRecord } from './records.js'

/** Blank lines, comments and a Markdown fence. */
export const PREAMBLE = /^(\s*(\/\/|#|```).*)*\s*/
const LINE_BREAK = /\r\n|\r|\n/
const COMMENT = /^(\/\/|#|```)/
/** More than a server takes in one request, by default. */
const LONGEST_RECORD = 100 * 2 ** 20

/** One record a line, so that a bad line fails alone. */
export async function* jsonLines(file: FileText): AsyncGenerator<SourceRecord[]> {
  let line = 0
  let unfinished = ''
  const recordsIn = (lines: readonly string[]): SourceRecord[] => {
    const records: SourceRecord[] = []
    for (const untrimmed of lines) {
      const text = untrimmed.trim()
      line++
      if (text[0] === '{') records.push({ line, text: text.endsWith('},') ? text.slice(0, -1) : text })
      else if (text !== '' && !COMMENT.test(text)) records.push({ line, text })
    }
    return records
  }
  for await (const piece of file.pieces()) {
    unfinished += piece
    if (unfinished.length > LONGEST_RECORD) throw new FileError(file.name, line + 1, 'this line is over 100 MB long.')
    if (!piece.includes('\n') && !piece.includes('\r')) continue
    // A CR at the very end may be half of a CR LF.
    const lines = unfinished.includes('\r') ? unfinished.split(/\r\n|\r(?!$)|\n/) : unfinished.split('\n')
    unfinished = lines.pop() ?? ''
    yield recordsIn(lines)
  }
  yield recordsIn(unfinished.split(LINE_BREAK))
}

/**
 * The elements of an array, or values that follow one another, however they are laid out in lines. `wrapper` is the
 * text before an array that lies within an object. The rest of that object is then ignored.
 */
export async function* jsonValues(file: FileText, wrapper = ''): AsyncGenerator<SourceRecord[]> {
  const splitter = new ValueSplitter(wrapper)
  for await (const piece of file.pieces()) {
    yield splitter.push(piece)
    if (splitter.rest.length > LONGEST_RECORD) break
  }
  yield splitter.push('\n', true)
  if (splitter.isDone) {
    const around = `${wrapper.replace(PREAMBLE, '')}[]${splitter.rest}`
    if (around.slice(Math.max(0, endOfValue(around, 0))).replace(PREAMBLE, '') === '') return
    const problem =
      'the file does not end with the object around this list. If each line is a record, give --format ndjson.'
    throw new FileError(file.name, splitter.line, problem)
  }
  if (splitter.rest !== '' || splitter.isInArray) {
    const problem = splitter.rest === '' ? 'the array is never closed' : 'the JSON that starts here is never closed'
    throw new FileError(file.name, splitter.line, `${problem}. The file is cut short, or lacks a quote or a bracket.`)
  }
}

class ValueSplitter {
  rest = ''
  line = 1
  isInArray = false
  /** The wrapped array has ended, and `rest` gathers what follows it. */
  isDone = false
  private toSkip: number
  /** A long value is tried again only when the text has doubled, which keeps the work linear. */
  private awaited: number

  constructor(private readonly wrapper: string) {
    this.toSkip = this.awaited = wrapper.length
    this.line += breaksIn(wrapper)
  }

  push(piece: string, isLast = false): SourceRecord[] {
    this.rest += piece
    if (this.isDone || (this.rest.length < this.awaited && !isLast)) return []
    const text = this.rest
    const records: SourceRecord[] = []
    let place = this.toSkip
    this.toSkip = 0
    while (place < text.length && !this.isDone) {
      const end = this.step(text, place, records)
      if (end === -1) break
      place = end
    }
    this.rest = text.slice(place)
    this.awaited = this.rest.length * 2
    return records
  }

  /** Passes one value, or one thing between values. Returns -1 if more text is needed. */
  private step(text: string, place: number, records: SourceRecord[]): number {
    const character = text[place]
    if (character === '\r' && place === text.length - 1) return -1
    if (character === '\n' || (character === '\r' && text[place + 1] !== '\n')) this.line++
    if (character <= ' ' || character === ',' || character === '\ufeff') return place + 1
    if (character === (this.isInArray ? ']' : '[')) {
      this.isDone = this.isInArray && this.wrapper !== ''
      this.isInArray = !this.isInArray
      return place + 1
    }
    if ('/#`'.includes(character)) {
      const length = text.slice(place).search(LINE_BREAK)
      return length === -1 ? -1 : place + length
    }
    const end = endOfValue(text, place)
    if (end === -1) return -1
    const value = text.slice(place, end)
    const breaks = breaksIn(value)
    // A document must be on one line. A tab, like a break, is allowed between tokens and not within a string.
    records.push({ line: this.line, text: breaks > 0 ? value.replace(/[\r\n]\s*/g, '\t') : value })
    this.line += breaks
    return end
  }
}

function breaksIn(text: string): number {
  return text.includes('\n') || text.includes('\r') ? text.split(LINE_BREAK).length - 1 : 0
}
