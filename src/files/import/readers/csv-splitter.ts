import type { Problem, SourceRecord } from './records.js'

/** A number is a workbook's own, and has no spelling. */
export type Cell = string | number

export interface Row extends SourceRecord {
  readonly cells: readonly Cell[]
}

/** A quote that is still open after so many characters is taken for a mistake. */
const LONGEST_ROW = 1 << 24
const LINE_BREAK = /\r\n|\r|\n/g
const OPEN_QUOTE: Problem = { reason: 'a quote in this row is not closed. Write a quote inside a value as ""' }
const [QUOTE, BACKSLASH, SPACE, CR, LF] = [...'"\\ \r\n'].map((character) => character.charCodeAt(0))

/** The text so far ends within the row. */
const UNFINISHED = -1
const NEVER_CLOSED = -2
/** The cell only begins with a quote, as `"Hi" she said` does. */
const NOT_QUOTED = -3

/**
 * Cuts delimited text into rows, as it arrives. Spaces around an unquoted value are dropped. Unlike a general parser,
 * it keeps each row's line and text, and a quote that is left open costs one row and not the rest of the file.
 */
export class CsvSplitter {
  private text = ''
  private line = 1
  private isLast = false
  /** A long row is tried again only when the text has doubled, which keeps the work linear. */
  private awaited = 0
  /** The places of the next of each character, or the text's length. */
  private nextLf = 0
  private nextCr = 0
  private nextDelimiter = 0
  private cells: string[] = []
  private hasQuotedBreak = false

  constructor(private readonly delimiter: string) {}

  push(piece: string, isLast = false): Row[] {
    this.text += piece
    this.isLast = isLast
    if (this.text.length < this.awaited && !isLast) return []
    const { text } = this
    const rows: Row[] = []
    this.forgetPlaces()
    let start = 0
    while (start < text.length) {
      let end = this.readRow(start)
      const problem = end === NEVER_CLOSED ? OPEN_QUOTE : undefined
      if (problem) {
        this.forgetPlaces()
        end = this.endOfLine(start)
      }
      // A CR at the very end may be half of a CR LF.
      if (end === UNFINISHED || (end >= text.length - 1 && !isLast)) break
      const row = { line: this.line, text: text.slice(start, end), cells: this.cells, problem }
      rows.push(row)
      this.line += 1 + (this.hasQuotedBreak && !problem ? (row.text.match(LINE_BREAK)?.length ?? 0) : 0)
      start = end + (text.charCodeAt(end) === CR && text.charCodeAt(end + 1) === LF ? 2 : 1)
    }
    this.text = text.slice(start)
    this.awaited = this.text.length * 2
    return rows
  }

  /** Fills `cells`, and returns where the row ends. */
  private readRow(start: number): number {
    const { text, delimiter } = this
    this.cells = []
    this.hasQuotedBreak = false
    let lineEnd = this.endOfLine(start)
    for (let place = start; ; ) {
      const first = this.afterSpaces(place)
      let end = text.charCodeAt(first) === QUOTE ? this.readQuoted(first + 1, lineEnd) : NOT_QUOTED
      if (end === NOT_QUOTED) {
        if (this.nextDelimiter < first) this.nextDelimiter = this.find(delimiter, first)
        end = Math.min(this.nextDelimiter, lineEnd)
        this.cells.push(text.slice(first, end).trim())
      } else if (end < 0) {
        return end
      } else if (end > lineEnd) {
        this.hasQuotedBreak = true
        lineEnd = this.endOfLine(end)
      }
      if (end === lineEnd) return end
      place = end + delimiter.length
    }
  }

  /** Adds the cell whose value begins at `start`, and returns where the cell ends. */
  private readQuoted(start: number, lineEnd: number): number {
    const { text } = this
    let value = ''
    let usesBackslashes = false
    for (let from = start; ; ) {
      const quote = text.indexOf('"', from)
      if (quote === -1) return this.isLast || text.length - start > LONGEST_ROW ? NEVER_CLOSED : UNFINISHED
      const end = this.afterSpaces(quote + 1)
      if (end === text.length && !this.isLast) return UNFINISHED
      const next = text.charCodeAt(end)
      const closes = end === text.length || next === LF || next === CR || text.startsWith(this.delimiter, end)
      const isDoubled = text.charCodeAt(quote + 1) === QUOTE
      // MySQL writes \" for a quote. Until a value shows that, a backslash may as well end a Windows path.
      if (text.charCodeAt(quote - 1) === BACKSLASH && (usesBackslashes || !(closes || isDoubled))) {
        usesBackslashes = true
        value += `${text.slice(from, quote - 1)}"`
        from = quote + 1
      } else if (isDoubled) {
        value += text.slice(from, quote + 1)
        from = quote + 2
      } else if (closes) {
        this.cells.push(value + text.slice(from, quote))
        return end
      } else {
        return quote < lineEnd ? NOT_QUOTED : NEVER_CLOSED
      }
    }
  }

  private afterSpaces(start: number): number {
    let place = start
    if (this.delimiter !== ' ') while (this.text.charCodeAt(place) === SPACE) place++
    return place
  }

  private forgetPlaces(): void {
    this.nextLf = this.nextCr = this.nextDelimiter = -1
  }

  private endOfLine(from: number): number {
    if (this.nextLf < from) this.nextLf = this.find('\n', from)
    if (this.nextCr < from) this.nextCr = this.find('\r', from)
    return Math.min(this.nextLf, this.nextCr)
  }

  private find(character: string, from: number): number {
    const place = this.text.indexOf(character, from)
    return place === -1 ? this.text.length : place
  }
}

export function isBlank({ cells, problem }: Row): boolean {
  return !problem && cells.every((cell) => cell === '')
}

/** One row of CSV. */
export function joinCells(cells: readonly Cell[], delimiter: string): string {
  const needsQuotes = (text: string): boolean => /["\r\n]/.test(text) || text.includes(delimiter)
  return cells
    .map(String)
    .map((text) => (needsQuotes(text) ? `"${text.replaceAll('"', '""')}"` : text))
    .join(delimiter)
}
