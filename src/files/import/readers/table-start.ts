import { DATE_KINDS, type Kind, kindOfText, NUMBER_KINDS } from '../values/kinds.js'
import type { Cell, Row } from './csv-splitter.js'

/** What a cell is, roughly. A `gap` is empty, or stands for nothing. */
type Shape = 'gap' | 'label' | 'number' | 'date' | 'boolean'

const SHAPES = new Map<Kind, Shape>([
  ...NUMBER_KINDS.map((kind): [Kind, Shape] => [kind, 'number']),
  ...DATE_KINDS.map((kind): [Kind, Shape] => [kind, 'date']),
  ['code', 'number'],
  ['boolean', 'boolean'],
  ['null', 'gap'],
  ['placeholder', 'gap'],
])
const MOST_TITLE_ROWS = 30
const YEAR = /^(19|20)\d\d$/

/** Finds the header among the first rows of a table, none of which is blank. */
export class TableStart {
  private readonly shapes: readonly (readonly Shape[])[]

  constructor(private readonly rows: readonly Row[]) {
    this.shapes = rows.map(({ cells }) => cells.map(shapeOf))
  }

  /** Its place among the rows. What stands above it is a title. */
  header(): number {
    const { rows } = this
    const filled = rows.map(({ cells }) => cells.filter((cell) => cell !== '').length)
    const usualFilled = usual(filled)
    const usualLength = usual(rows.map(({ cells }) => cells.findLastIndex((cell) => cell !== '') + 1))
    const places = [...rows.keys()].slice(0, MOST_TITLE_ROWS)
    const isWide = (place: number): boolean =>
      filled[place] * 2 > usualFilled && rows[place].cells.length >= usualLength
    const isFullestYet = (place: number): boolean => filled.slice(0, place).every((above) => above < filled[place])
    const isComment = (place: number): boolean => /^(# |```)/.test(rows[place].text) && filled[place] < usualFilled

    const belowDetails = places.find((place) => isWide(place) && this.startsAfterGap(place))
    if (belowDetails !== undefined) return belowDetails
    const firstWide = places.find((place) => isWide(place) && !isComment(place)) ?? 0
    const clearest = places.findLast(
      (place) => isWide(place) && isFullestYet(place) && this.namesValues(place) && this.isAllLabels(place),
    )
    // A row with names of its own above values is not passed over, unless it leaves others of them unnamed.
    if (clearest !== undefined && !this.namesAllValues(firstWide)) return clearest
    return firstWide > 0 && this.valueIn(firstWide) !== undefined && filled[0] > 1 ? 0 : firstWide
  }

  /** A cell that shows the row to be a record, and no header. Years and counts from 0 may well name columns. */
  valueIn(place: number): Cell | undefined {
    if (this.namesValues(place)) return undefined
    const below = this.shapesBelow(place)
    const { cells } = this.rows[place]
    const zero = cells.findIndex((cell) => String(cell) === '0')
    const counts =
      zero >= 0 && zero < cells.length - 1 && cells.slice(zero).every((cell, count) => `${cell}` === `${count}`)
    return cells.find((cell, column) => {
      const shape = this.shapes[place][column]
      const mayBeName = YEAR.test(String(cell)) || (counts && column >= zero)
      return isValue(shape) && shape === below[column] && !mayBeName
    })
  }

  /** Whether the row has only short words such as "kg", above numbers, and nothing above text. */
  isUnits(place: number): boolean {
    const below = this.shapesBelow(place)
    const { cells = [] } = this.rows[place] ?? {}
    const isUnit = (cell: Cell, column: number): boolean =>
      /^[([].*[)\]]$/.test(String(cell)) ||
      (isValue(below[column]) && !isValue(this.shapes[place][column]) && String(cell).length <= 10)
    const hasWord = cells.some((_, column) => below[column] === 'number' && this.shapes[place][column] === 'label')
    return hasWord && cells.length > 1 && cells.every((cell, column) => cell === '' || isUnit(cell, column))
  }

  /** Whether it names values, below an empty row and rows that cannot be records, however wide those are. */
  private startsAfterGap(place: number): boolean {
    const [above, row, next] = [place - 1, place, place + 1].map((one) => this.rows[one]?.line)
    if (!(row > above + 1 && next === row + 1) || this.shapes[place].some((shape) => shape !== 'label')) return false
    const below = this.shapesBelow(place)
    const isRecord = (shapes: readonly Shape[]) =>
      shapes.some((shape, column) => isValue(shape) && shape === below[column])
    return this.namesValues(place) && !this.shapes.slice(0, place).some(isRecord)
  }

  private isAllLabels(place: number): boolean {
    return this.shapes[place].every(
      (shape, column) => !isValue(shape) || YEAR.test(`${this.rows[place].cells[column]}`),
    )
  }

  private namesValues(place: number): boolean {
    return this.shapesBelow(place).some((shape, column) => isValue(shape) && this.shapes[place][column] === 'label')
  }

  private namesAllValues(place: number): boolean {
    const isNamed = (shape: Shape, column: number) => !isValue(shape) || this.shapes[place][column] === 'label'
    const nextIsNames = this.shapes[place + 1]?.every((shape) => shape === 'label')
    return !nextIsNames && this.namesValues(place) && this.shapesBelow(place).every(isNamed)
  }

  /** For each column, the shape of most of its cells below the row. */
  private shapesBelow(place: number): Shape[] {
    const below = this.shapes.slice(place + 1)
    const width = Math.max(0, ...below.map((shapes) => shapes.length))
    return Array.from({ length: width }, (_, column) => {
      const shapes = below.map((row) => row[column] ?? 'gap').filter((shape) => shape !== 'gap')
      const isMost = (shape: Shape): boolean => shapes.filter((other) => other === shape).length * 2 > shapes.length
      return (['number', 'date', 'boolean', 'label'] as const).find(isMost) ?? 'gap'
    })
  }
}

export function shapeOf(cell: Cell): Shape {
  return typeof cell === 'number' ? 'number' : (SHAPES.get(kindOfText(cell.trim())) ?? 'label')
}

function isValue(shape: Shape | undefined): boolean {
  return shape === 'number' || shape === 'date' || shape === 'boolean'
}

/** Above the median, since titles and footers are short. */
function usual(counts: readonly number[]): number {
  return counts.toSorted((one, other) => one - other)[Math.floor((counts.length - 1) * 0.75)]
}
