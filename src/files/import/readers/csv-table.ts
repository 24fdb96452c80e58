import type { FileText } from '../source/file-text.js'
import { CsvSplitter, isBlank, type Row } from './csv-splitter.js'
import type { Table } from './table-reader.js'

/** A comma is the likeliest to be part of a value, so it loses a tie. */
const DELIMITERS = new Map([
  ['\t', 'tabs'],
  [';', 'semicolons'],
  ['|', 'bars'],
  [',', 'commas'],
])
const EXCEL_HINT = /^"?sep=(.)"?[ \t,;]*[\r\n]/i
const SAMPLE_ROWS = 100

export function csvTable(file: FileText, given: string | undefined): Table {
  const hint = EXCEL_HINT.exec(file.sample)?.[1]
  const delimiter = given ?? hint ?? guessDelimiter(file)
  return {
    name: file.name,
    description: `CSV in ${file.encoding}, separated by ${DELIMITERS.get(delimiter) ?? `"${delimiter}"`}`,
    delimiter,
    notes: [],
    async *rows() {
      const splitter = new CsvSplitter(delimiter)
      const isWanted = (row: Row): boolean => !isBlank(row) && !(hint && row.line === 1)
      for await (const piece of file.pieces()) yield splitter.push(piece).filter(isWanted)
      yield splitter.push('', true).filter(isWanted)
    },
  }
}

/** The one that cuts the most rows into the same number of cells. */
function guessDelimiter({ sample, isSampleWhole }: FileText): string {
  const trials = [...DELIMITERS.keys()].map((delimiter) => {
    const all = new CsvSplitter(delimiter).push(sample, isSampleWhole)
    const rows = all.filter((row) => !isBlank(row)).slice(0, SAMPLE_ROWS)
    const widths = rows.map(({ cells, problem }) => (problem ? 0 : cells.length))
    const votesFor = (width: number): number => widths.filter((other) => other === width).length
    const [width = 1] = widths.filter((one) => one > 1).sort((one, other) => votesFor(other) - votesFor(one))
    // Under a first row that it does not cut, it must cut most of the others, or it is just part of the text.
    const fits = width > 1 && (widths[0] > 1 || (votesFor(width) > Math.max(1, rows.length / 3) && !isOneColumn(rows)))
    return { delimiter, width, share: fits ? votesFor(width) / rows.length : 0 }
  })
  const [best] = trials.sort((one, other) => other.share - one.share || other.width - one.width)
  if (best.share > 0) return best.delimiter
  return trials.find(({ delimiter }) => delimiter === ',')?.width === 1 ? ',' : '\t'
}

/** Whether the commas below the first row all belong to values, as in `Smith, John` and `12,5`. */
function isOneColumn([first, ...rest]: readonly Row[]): boolean {
  if (rest[0].line > first.line + 1 || first.text.startsWith('#')) return false
  const isOneValue = ({ text, cells }: Row): boolean =>
    cells.length === 1 || /^-?[\d.]+,\d+$/.test(text) || (cells.length === 2 && /^[^,]*, \D/.test(text))
  return rest.every(isOneValue)
}
