import { illegalArgument } from '../../errors.js'
import { matchesGlob } from '../../mapping/glob.js'
import { BYTE_UNITS, formatBytes } from '../byte-size.js'
import type { Parameters } from '../parameters.js'
import { TextReply } from '../route.js'

export const TABLE_PARAMETERS = ['v', 'h', 's', 'help', 'bytes', 'time', 'ts', 'local', 'master_timeout']

export interface Column<Row> {
  /** Its name, then its short names, with spaces between. */
  readonly names: string
  /** `undefined` for a value that the row does not have. */
  value(row: Row): string | number | undefined
  readonly isBytes?: boolean
  /** Shown only when `h` asks for it. */
  readonly isExtra?: boolean
}

interface Shown<Row> {
  readonly heading: string
  readonly column: Column<Row>
}

/** The rows as aligned text and as JSON. The reply's format decides which is sent. */
export function tableReply<Row>(
  columns: readonly Column<Row>[],
  rows: readonly Row[],
  parameters: Parameters,
): TextReply {
  if (parameters.boolean('help')) return new TextReply(listColumns(columns))
  const shown = chooseColumns(columns, parameters.list('h'))
  const unit = parameters.string('bytes')
  const cells = sortRows(columns, rows, parameters.list('s') ?? []).map((row) =>
    shown.map(({ column }) => cellOf(column, row, unit)),
  )

  const json = cells.map((row) => Object.fromEntries(shown.map(({ heading }, place) => [heading, row[place] ?? null])))
  const headings = parameters.boolean('v') ? [shown.map(({ heading }) => heading)] : []
  const alignsRight = shown.map(({ column }) => rows.some((row) => typeof column.value(row) === 'number'))
  const lines = [...headings, ...cells.map((row) => row.map((cell) => cell ?? ''))]
  return new TextReply(layOut(lines, alignsRight), json)
}

function listColumns<Row>(columns: readonly Column<Row>[]): string {
  const lines = columns.map(({ names }) => {
    const [name, ...shortNames] = names.split(' ')
    return shortNames.length > 0 ? [name, `| ${shortNames.join(' ')}`] : [name]
  })
  return layOut(lines, [])
}

/** A column that is asked for by a short name goes by that. Unknown names are passed over, as in Elasticsearch. */
function chooseColumns<Row>(columns: readonly Column<Row>[], wanted: readonly string[] | undefined): Shown<Row>[] {
  const byOwnName = (column: Column<Row>): Shown<Row> => ({ heading: column.names.split(' ')[0], column })
  if (!wanted) return columns.filter(({ isExtra }) => !isExtra).map(byOwnName)
  return wanted.flatMap((heading) => {
    const fitting = columns.filter(({ names }) => names.split(' ').some((name) => matchesGlob(heading, name)))
    return heading.includes('*') ? fitting.map(byOwnName) : fitting.slice(0, 1).map((column) => ({ heading, column }))
  })
}

function sortRows<Row>(columns: readonly Column<Row>[], rows: readonly Row[], keys: readonly string[]): readonly Row[] {
  return keys.reduceRight((sorted, key) => {
    const [name, direction] = key.split(':')
    const column = columns.find(({ names }) => names.split(' ').includes(name))
    if (!column) throw illegalArgument(`Unable to sort by unknown sort key \`${name}\``)
    const sign = direction === 'desc' ? -1 : 1
    return sorted.toSorted((left, right) => sign * compareCells(column.value(left), column.value(right)))
  }, rows)
}

/** An absent value comes first. */
function compareCells(left: string | number | undefined, right: string | number | undefined): number {
  if (left === right) return 0
  return left === undefined || (right !== undefined && left < right) ? -1 : 1
}

function cellOf<Row>(column: Column<Row>, row: Row, unit: string | undefined): string | undefined {
  const value = column.value(row)
  if (!column.isBytes || typeof value !== 'number') return value?.toString()
  const power = BYTE_UNITS.findIndex((each) => each === unit || each === `${unit}b`)
  return power < 0 ? formatBytes(value) : String(Math.floor(value / 1024 ** power))
}

function layOut(lines: readonly (readonly string[])[], alignsRight: readonly boolean[]): string {
  const widths = (lines[0] ?? []).map((_, place) =>
    lines.reduce((widest, line) => Math.max(widest, line[place]?.length ?? 0), 0),
  )
  const padded = (cell: string, place: number): string => {
    if (alignsRight[place]) return cell.padStart(widths[place])
    return place === widths.length - 1 ? cell : cell.padEnd(widths[place])
  }
  return lines.map((line) => `${line.map(padded).join(' ')}\n`).join('')
}
