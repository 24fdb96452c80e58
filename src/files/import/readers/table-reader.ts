import { counted } from '../../../protocol/counts.js'
import { jsonIn } from '../../cell-guard.js'
import { FieldProfile } from '../mapping/field-profile.js'
import { FileError } from '../source/file-error.js'
import { columnNames, tidyName } from './column-names.js'
import { type Cell, joinCells, type Row } from './csv-splitter.js'
import { profileJson } from './json-profile.js'
import type { Plan, Problem, RecordReader } from './records.js'
import { isMissing, rowPreparer, textIn } from './row-documents.js'
import { shapeOf, TableStart } from './table-start.js'

/** The rows of a CSV file or of a sheet. */
export interface Table {
  readonly name: string
  readonly description: string
  /** Empty for a workbook. */
  readonly delimiter: string
  readonly notes: readonly string[]
  /** Those that are not blank. */
  rows(): AsyncIterable<readonly Row[]>
}

const ROWS_TO_JUDGE_BY = 60
const TOTAL = /^((grand |sub)?totals?|totale|sum(me|a)?|gesamt(summe|ergebnis)?|итого|合计|总计|合計)\s?:?$/i
/** What psql, a Markdown fence and DOS leave at the end. */
const CLOSING_LINE = /^(\(\d+ rows?\)|```|\cZ)$/

/** A table's records: the rows below its header, less those that are not data. An empty cell is a missing value. */
export class TableReader implements RecordReader<Row> {
  readonly description: string
  readonly delimiter: string
  readonly heading: string
  readonly fields = new FieldProfile()
  private readonly columns: readonly FieldProfile[]
  /** `limber export` wrote it. */
  private readonly isExport: boolean
  /** A row may leave out the unnamed columns at the end. */
  private readonly fewestCells: number
  private readonly remarks: Set<string>

  private constructor(
    private readonly table: Table,
    private readonly header: readonly Cell[],
    private readonly firstLine: number,
    remarks: readonly string[],
  ) {
    this.isExport = tidyName(header[0]) === '_id'
    const names = columnNames(header.map((cell) => textIn(cell, this.isExport)))
    this.description = table.description
    this.delimiter = table.delimiter
    this.heading = `\ufeff${joinCells(names, table.delimiter || ',')}\n`
    this.columns = names.map((name) => this.fields.child(name))
    this.fewestCells = header.findLastIndex((cell) => cell !== '') + 1
    this.remarks = new Set([...table.notes, ...remarks])
  }

  /** `headerLine` is found by default. 0 says that there is no header. */
  static async open(table: Table, headerLine: number | undefined): Promise<TableReader> {
    const rows: Row[] = []
    for await (const batch of table.rows()) {
      rows.push(...batch.filter(({ line }) => line >= (headerLine ?? 0)).slice(0, ROWS_TO_JUDGE_BY - rows.length))
      if (rows.length === ROWS_TO_JUDGE_BY) break
    }
    if (rows.length === 0) throw new FileError(table.name, headerLine || undefined, 'it is empty.')
    if (headerLine === 0) {
      const blanks = Array(Math.max(...rows.map(({ cells }) => cells.length))).fill('')
      return new TableReader(table, blanks, 1, [])
    }
    const start = new TableStart(rows)
    const place = headerLine === undefined ? start.header() : 0
    const { line, cells, problem } = rows[place]
    if (problem) throw new FileError(table.name, line, `${problem.reason}.`)
    const value = headerLine === undefined ? start.valueIn(place) : undefined
    if (value !== undefined) {
      const remedy = `Give --header 0 if the file has no header, or --header ${line} if this is it.`
      throw new FileError(table.name, line, `"${value}" looks like a value, and not a column's name. ${remedy}`)
    }
    const title = `line ${line} is taken for the header, and what is above it for a title. If not, give --header LINE.`
    const remarks = place > 0 ? [title] : []
    const unitsLine = headerLine === undefined && start.isUnits(place + 1) ? rows[place + 1].line : undefined
    if (unitsLine) remarks.push(`line ${unitsLine} is left out as a row of units. To load it, give --header ${line}.`)
    return new TableReader(table, cells, (unitsLine ?? line) + 1, remarks)
  }

  async *records(): AsyncGenerator<Row[]> {
    // Only the next row shows that this one is not the last, and so no footer.
    let last: Row | undefined
    for await (const rows of this.table.rows()) {
      const records: Row[] = []
      for (const row of rows) {
        if (row.line < this.firstLine || this.repeatsHeader(row)) continue
        if (last) records.push(this.checked(last))
        last = row
      }
      yield records
    }
    if (last && !this.isFooter(last)) yield [this.checked(last)]
  }

  profile({ cells, line }: Row): undefined {
    const { columns } = this
    for (let place = 0; place < columns.length; place++) {
      const cell = cells[place]
      if (isMissing(cell)) continue
      const list = this.isExport && jsonIn(cell, '[')
      if (list) profileJson(list, columns[place], line, '')
      else if (typeof cell === 'number') columns[place].seeNumber(cell, line)
      else columns[place].seeText(cell.trim(), line)
    }
  }

  isVerbatim(): boolean {
    return false
  }

  notes(): string[] {
    const renamings = this.columns.flatMap(({ path, count }, place) => {
      const name = tidyName(textIn(this.header[place], this.isExport))
      if (name === path || count === 0 || this.fewestCells === 0) return []
      return [`column ${place + 1}, ${name ? `named "${name}"` : 'which has no name'}, is loaded as "${path}".`]
    })
    return [...this.remarks, ...renamings]
  }

  preparer(plan: Plan) {
    return rowPreparer(this.columns, plan, this.isExport)
  }

  private checked(row: Row): Row {
    const { cells, line, text } = row
    const { length } = this.columns
    if (cells.length === length || row.problem) return row
    if (cells.length >= this.fewestCells && cells.slice(length).every((cell) => cell === '')) return row
    const problem: Problem = {
      field: this.columns[cells.length]?.path,
      reason: `the header names ${counted(length, 'column')}, but this row has ${cells.length}`,
    }
    return { line, text, cells, problem }
  }

  /** As where files were joined. */
  private repeatsHeader({ cells }: Row): boolean {
    const { header } = this
    if (cells[0] !== header[0] || header.length < 2 || header.some((name, place) => name !== cells[place])) return false
    this.remarks.add('rows that repeat the header are left out.')
    return true
  }

  private isFooter({ cells, line }: Row): boolean {
    const [first, ...rest] = cells.filter((cell) => cell !== '')
    if (rest.length === 0 && CLOSING_LINE.test(String(first))) return true
    if (!TOTAL.test(String(first)) || rest.length === 0 || rest.some((cell) => shapeOf(cell) !== 'number')) return false
    // With every cell filled, it may be a record that happens to have that name.
    const hasGaps = rest.length + 1 < this.header.filter((name) => name !== '').length
    this.remarks.add(
      hasGaps
        ? `line ${line} is left out as a row of totals.`
        : `line ${line} looks like a row of totals, and is loaded as a record like the others.`,
    )
    return hasGaps
  }
}
