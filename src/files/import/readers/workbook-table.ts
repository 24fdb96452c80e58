import { type CellObject, read, SSF, type WorkBook } from '@e965/xlsx'
import { messageOf } from '../../../protocol/errors.js'
import { FileError } from '../source/file-error.js'
import type { SourceFile } from '../source/source-file.js'
import { dateOfSerial } from '../values/dates.js'
import { type Cell, isBlank, joinCells, type Row } from './csv-splitter.js'
import type { Table } from './table-reader.js'

const BATCH_ROWS = 1000
const DAYS_FROM_1900_TO_1904 = 1462
/** The last day of the year 9999. */
const LAST_SERIAL = 2_958_465
const ERRORS: Readonly<Record<number, string>> = { 0: '#NULL!', 7: '#DIV/0!', 15: '#VALUE!', 23: '#REF!', 29: '#NAME?' }

/** One sheet of a workbook, which is read into memory whole. */
export async function workbookTable(file: SourceFile, wanted: string | undefined): Promise<Table> {
  const workbook = await readWorkbook(file)
  const { SheetNames: names, Workbook: details } = workbook
  const sheets = names.map((name, place) => ({
    name,
    isHidden: Boolean(details?.Sheets?.[place]?.Hidden),
    rows: rowsOf(workbook, name),
  }))
  const filled = sheets.filter(({ rows, isHidden }) => rows.length > 0 && !isHidden)
  const sheet =
    wanted === undefined
      ? (filled.find(({ rows }) => holdsTable(rows)) ?? filled[0])
      : (sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) ?? sheets[Number(wanted) - 1])
  if (!sheet) {
    const problem = wanted === undefined ? 'it is empty.' : `it has no sheet "${wanted}". It has: ${names.join(', ')}.`
    throw new FileError(file.name, undefined, problem)
  }
  const others = wanted === undefined ? filled.filter((other) => other !== sheet).map(({ name }) => `"${name}"`) : []
  const { rows } = sheet
  return {
    name: file.name,
    description: `a workbook, sheet "${sheet.name}"`,
    delimiter: '',
    notes:
      others.length > 0
        ? [`the sheet "${sheet.name}" is read, and not ${others.join(', ')}. Choose with --sheet.`]
        : [],
    async *rows() {
      for (let start = 0; start < rows.length; start += BATCH_ROWS) {
        file.progress = start / rows.length
        yield rows.slice(start, start + BATCH_ROWS)
      }
    },
  }
}

async function readWorkbook(file: SourceFile): Promise<WorkBook> {
  const pieces: Buffer[] = []
  for await (const piece of file.bytes()) pieces.push(piece)
  try {
    // Dates are left as serial numbers with their formats, so that no time zone touches them.
    return read(Buffer.concat(pieces), {
      dense: true,
      cellNF: true,
      cellText: false,
      cellHTML: false,
      cellFormula: false,
    })
  } catch (error) {
    const problem = /password|encrypt/i.test(messageOf(error))
      ? 'it is protected by a password. Save it without one.'
      : `it is an archive or a damaged workbook (${messageOf(error)}). Unpack it, or save it again as XLSX.`
    throw new FileError(file.name, undefined, problem)
  }
}

/** A cover sheet has a few lines of text. */
function holdsTable(rows: readonly Row[]): boolean {
  return rows.slice(0, 50).filter(({ cells }) => cells.filter((cell) => cell !== '').length > 1).length > 1
}

class SheetRow implements Row {
  constructor(
    readonly line: number,
    readonly cells: readonly Cell[],
  ) {}

  get text(): string {
    return joinCells(this.cells, ',')
  }
}

function rowsOf({ Sheets: sheets, Workbook: details }: WorkBook, name: string): Row[] {
  const grid: (CellObject | undefined)[][] = sheets[name]?.['!data'] ?? []
  const width = grid.reduce((widest, cells) => Math.max(widest, cells?.length ?? 0), 0)
  const epoch = details?.WBProps?.date1904 ? DAYS_FROM_1900_TO_1904 : 0
  const cellsOf = (cells: (CellObject | undefined)[] = []) =>
    Array.from({ length: width }, (_, place) => valueIn(cells[place], epoch))
  return grid.flatMap((cells, place) => new SheetRow(place + 1, cellsOf(cells))).filter((row) => !isBlank(row))
}

function valueIn(cell: CellObject | undefined, epoch: number): Cell {
  const { t: type, v: value, z: format = '' } = cell ?? {}
  if (value === undefined || value === null) return ''
  if (type === 'e') return ERRORS[value as number] ?? '#N/A'
  if (value instanceof Date) return value.toISOString().replace(/(T00:00:00)?\.000Z$/, '')
  if (typeof value !== 'number') return String(value).trim()
  if (!Number.isFinite(value)) return 'NaN'
  if (typeof format !== 'string' || format === 'General') return value
  // Postal codes and the like are numbers that are shown with their zeros.
  if (/^0[0\\ -]*0$/.test(format) && Number.isInteger(value)) return SSF.format(format, value)
  if (!SSF.is_date(format) || value < 0 || value > LAST_SERIAL) return value
  const letters = format.replace(/"[^"]*"|\[[^\]]*\]|\\./g, '')
  if (/[dy]|mmm/i.test(letters)) return dateOfSerial(value + epoch, /h/i.test(letters) || !Number.isInteger(value))
  return SSF.format(format, value)
}
