import { finished } from 'node:stream/promises'
import { CsvError, parse } from 'csv-parse'
import { parse as parseWhole } from 'csv-parse/sync'
import type { FieldMapping } from '../protocol/replies.js'
import { type Kind, kindOfText } from './cell-kind.js'
import type { FieldProfiles } from './field-profile.js'
import type { BadRecord, PreparedDocument, Problem, RecordReader, SourceRecord } from './records.js'
import { FileError, type SourceFile } from './source-file.js'

type Row = readonly string[]
type Properties = Readonly<Record<string, FieldMapping>>

const DELIMITERS = [',', '\t', ';', '|']
const LINE_BREAK = /\r\n|\r|\n/g
const INTEGER_TYPES = /^(long|integer|short|byte)$/
const DECIMAL_TYPES = /^(double|(half_|scaled_)?float)$/
/** Where commas do not separate the columns they may be the decimal mark, and then 1.234 is a thousand and more. */
const MAYBE_THOUSANDS = /^-?[1-9]\d{0,2}\.\d{3}$/
const TOTAL = /^((grand |sub)?totals?|sum(me)?|gesamt|合计):?$/i
const LONGEST_RECORD_BYTES = 100 * 2 ** 20

/** Delimited text whose first row names the columns. An empty cell is a missing value. */
export class CsvReader implements RecordReader<Row> {
  private readonly delimiter: string
  private columns: Row = []
  private lastRow: SourceRecord<Row> | undefined
  private types: readonly string[] | undefined

  constructor(private readonly file: SourceFile) {
    this.delimiter = delimiterOf(file.sample)
  }

  async *records(): AsyncGenerator<(SourceRecord<Row> | BadRecord)[]> {
    let header: SourceRecord<Row> | undefined
    for await (const rows of this.rows()) {
      if (!header && rows.length > 0) {
        header = rows.shift() as SourceRecord<Row>
        this.columns = checkedHeader(this.file, header)
      }
      yield rows.map((row) => this.checked(row))
    }
  }

  notes(): string[] {
    const { line, content } = this.lastRow ?? {}
    return TOTAL.test(content?.[0] ?? '')
      ? [`line ${line} looks like a total, and is loaded as a record like the others`]
      : []
  }

  profile(row: SourceRecord<Row>, profiles: FieldProfiles): void {
    const { content, line } = row
    this.lastRow = row
    this.columns.forEach((column, place) => {
      const profile = profiles.at(column, line)
      if (content[place] !== '') profile.see(this.kindOf(content[place]), content[place], line)
    })
  }

  prepare(cells: Row, properties: Properties, idField: string): PreparedDocument | Problem {
    this.types ??= this.columns.map((column) => typeAt(properties, column))
    const members: string[] = []
    for (const [place, field] of this.columns.entries()) {
      if (cells[place] === '' || field === '_id') continue
      const value = this.asJson(cells[place], this.types[place])
      if (value === undefined) return { field, reason: `"${cells[place]}" is not a value of type ${this.types[place]}` }
      members.push(`${JSON.stringify(field)}:${value}`)
    }
    return { json: `{${members.join()}}`, id: cells[this.columns.indexOf(idField)] || undefined }
  }

  /** A number goes in as it is spelt, and so is never rounded on the way. */
  private asJson(cell: string, type: string): string | undefined {
    if (INTEGER_TYPES.test(type)) return kindOfText(cell) === 'integer' ? cell : undefined
    if (DECIMAL_TYPES.test(type)) return /^(integer|decimal)$/.test(this.kindOf(cell)) ? cell : undefined
    if (type === 'boolean') return kindOfText(cell) === 'boolean' ? cell.toLowerCase() : undefined
    return JSON.stringify(cell)
  }

  private kindOf(cell: string): Kind {
    return this.delimiter === ';' && MAYBE_THOUSANDS.test(cell) ? 'local number' : kindOfText(cell)
  }

  private checked(row: SourceRecord<Row>): SourceRecord<Row> | BadRecord {
    const { line, content } = row
    const { length } = this.columns
    if (content.length > length && length === 1) {
      throw new FileError(
        this.file.path,
        line,
        `this row has ${content.length} values, but the first row names one column. If a title stands above the header, remove it.`,
      )
    }
    if (content.length < length || content.slice(length).some((cell) => cell !== '')) {
      return { line, problem: { reason: `the header names ${length} columns, but this row has ${content.length}` } }
    }
    const repeatsHeader = length > 1 && this.columns.every((column, place) => column === content[place])
    return repeatsHeader ? { line, problem: { reason: 'it repeats the header' } } : row
  }

  /** The rows that hold anything. Lines are counted here, since the parser counts a quoted CR LF as two. */
  private async *rows(): AsyncGenerator<SourceRecord<Row>[]> {
    let batch: SourceRecord<Row>[] = []
    let line = 1
    const dialect = {
      delimiter: this.delimiter,
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      trim: true,
    }
    const parser = parse({ ...dialect, relax_quotes: true, raw: true, max_record_size: LONGEST_RECORD_BYTES })
    parser.on('data', ({ record: content, raw }: { record: string[]; raw: string }) => {
      if (parser.destroyed) return
      const breaks = content.reduce((count, cell) => count + (cell.match(LINE_BREAK)?.length ?? 0), 0)
      try {
        // Stray quotes are allowed, for `27" TV`. But one that opens a value would swallow rows up to the next quote.
        if (breaks > 0 && content.some((cell) => cell.startsWith('"'))) parseWhole(raw, dialect)
      } catch (error) {
        parser.destroy(error as Error)
        return
      }
      if (content.some((cell) => cell !== '')) batch.push({ line, content })
      line += breaks + 1
    })
    const ended = finished(parser)
    ended.catch(() => undefined)
    try {
      for await (const text of this.file.text()) {
        await Promise.race([ended, new Promise((written) => parser.write(text, written))])
        yield batch
        batch = []
      }
      parser.end()
      await ended
      yield batch
    } catch (error) {
      if (!(error instanceof CsvError)) throw error
      throw new FileError(
        this.file.path,
        line,
        'a quote in this row is not closed where its value ends. Write a quote inside a value as "".',
      )
    }
  }
}

/** The candidate that the header has most of, outside quotes. */
function delimiterOf(sample: string): string {
  const lines = sample.replace(/"[^"]*"/g, 'quoted').split(LINE_BREAK, 20)
  const header = lines.find((line) => DELIMITERS.some((delimiter) => line.includes(delimiter))) ?? ''
  const isFirst = header === lines.find((line) => line.trim() !== '')
  // Below a first line with no delimiter, one that is in every row means a title. One in a few rows is just text.
  const rows = lines.slice(lines.indexOf(header), -1).filter((line) => line.trim() !== '')
  const inAll = DELIMITERS.filter(
    (delimiter) => header.includes(delimiter) && rows.every((row) => row.includes(delimiter)),
  )
  const candidates = inAll.length > 0 ? inAll : isFirst ? DELIMITERS : [',']
  return candidates.reduce((best, next) => (header.split(next).length > header.split(best).length ? next : best))
}

function checkedHeader({ path }: SourceFile, { line, content }: SourceRecord<Row>): Row {
  const refuse = (problem: string): never => {
    throw new FileError(path, line, problem)
  }
  if (/^sep=/i.test(content[0])) refuse('remove this "sep=" line. The separator is found without it.')
  if (content[0].startsWith('#') && content[0].length > 1 && content.length === 1)
    refuse('the first row must name the columns. Remove this comment.')
  const names = content.slice(0, content.findLastIndex((name) => name !== '') + 1)
  names.forEach((name, place) => {
    if (name === '') refuse(`column ${place + 1} has no name. The first row must name every column.`)
    if (names.indexOf(name) !== place)
      refuse(`two columns are named "${name}". The first row must give each a name of its own.`)
    if (name.split('.').some((part) => part.trim() === ''))
      refuse(`rename the column "${name}": a dot may stand only between two names.`)
    if (names.some((other) => other.startsWith(`${name}.`)))
      refuse(`rename the column "${name}": another's dot makes it an object.`)
  })
  const isValue = (name: string): boolean => /^(decimal|date|code)$/.test(kindOfText(name))
  if (isValue(names[0]) || names.some((name) => kindOfText(name) === 'decimal')) {
    refuse(`"${names.find(isValue)}" looks like a value, but the first row must name the columns. Add a header.`)
  }
  return names
}

function typeAt(properties: Properties, path: string): string {
  const child = (parent: FieldMapping | undefined, name: string) => parent?.properties?.[name]
  return path.split('.').reduce(child, { properties })?.type ?? 'text'
}
