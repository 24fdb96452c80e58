import { jsonIn, NULL_CELL, unguarded } from '../../cell-guard.js'
import type { Converter } from '../mapping/converters.js'
import type { FieldProfile } from '../mapping/field-profile.js'
import { pointMember } from '../mapping/points.js'
import { withAccentsJoined } from '../values/accents.js'
import type { Cell, Row } from './csv-splitter.js'
import { type Plan, type PreparedDocument, type Problem, wrongValue } from './records.js'

/** A document's member: a column, or an object made of the columns whose names start with its own and a dot. */
interface Member {
  /** Its name in JSON, and the colon. */
  readonly key: string
  readonly place: number
  readonly inner: readonly Member[] | undefined
}

/** Types whose values are written in a cell as JSON. */
const STRUCTURED_TYPE = /^(object|nested|flattened|geo_\w+|\w+_vector|\w+_range)$/

export function isMissing(cell: Cell | undefined): cell is '' | undefined {
  return cell === '' || cell === undefined || cell === NULL_CELL
}

export function rowPreparer(columns: readonly FieldProfile[], plan: Plan, isExport: boolean) {
  const paths = columns.map(({ path }) => path)
  const [idPlace, routingPlace] = [paths.indexOf(plan.idField ?? '_id'), paths.indexOf('_routing')]
  const named = paths.map((path, place) => ({ names: path.split('.'), place }))
  const members = membersOf(named.filter(({ place }) => !/^_(id|routing)$/.test(paths[place])))
  const converters = columns.map((field) => cellConverter(field, plan, isExport))
  const points = plan.points.map(({ name, parts }) => {
    const [latitude, longitude] = parts.map(({ field, convert }) => {
      const place = columns.indexOf(field)
      return (cells: readonly Cell[]) => (isMissing(cells[place]) ? undefined : convert(trimmed(cells[place])))
    })
    return (cells: readonly Cell[]) => pointMember(name, latitude(cells), longitude(cells))
  })
  const nameIn = (cell: Cell | undefined) => (isMissing(cell) ? undefined : textIn(cell, isExport))
  const values: string[] = []

  return ({ cells }: Row): PreparedDocument | Problem => {
    for (let place = 0; place < columns.length; place++) {
      const cell = cells[place]
      const json = isMissing(cell) ? '' : converters[place](cell)
      if (json === undefined) return wrongValue(columns[place], cell, plan)
      values[place] = json
    }
    let body = joined(members, values)
    for (const point of points) {
      const member = point(cells)
      if (member) body += `,${member}`
    }
    return { json: withAccentsJoined(`{${body}}`), id: nameIn(cells[idPlace]), routing: nameIn(cells[routingPlace]) }
  }
}

function cellConverter(field: FieldProfile, plan: Plan, isExport: boolean): Converter {
  const typed = plan.converterOf(field)
  const isStructured = STRUCTURED_TYPE.test(plan.typeOf(field) ?? '')
  const convert: Converter = typed
    ? (cell) => (trimmed(cell) === '' ? '' : typed(trimmed(cell)))
    : (cell) => JSON.stringify(textIn(cell, isExport))
  if (!isExport && !isStructured) return convert
  return (cell) => {
    const isJson = jsonIn(cell, '[') ?? (isStructured && jsonIn(cell, '{'))
    return isJson ? String(cell).replace(/[\r\n]+/g, ' ') : convert(cell)
  }
}

function membersOf(columns: readonly { names: string[]; place: number }[]): Member[] {
  return [...new Set(columns.map(({ names }) => names[0]))].map((name) => {
    const own = columns.filter(({ names }) => names[0] === name)
    const inner =
      own[0].names.length > 1 ? own.map(({ names, place }) => ({ names: names.slice(1), place })) : undefined
    return { key: `${JSON.stringify(name)}:`, place: own[0].place, inner: inner && membersOf(inner) }
  })
}

function joined(members: readonly Member[], values: readonly string[]): string {
  let body = ''
  for (const { key, place, inner } of members) {
    const value = inner ? joined(inner, values) : values[place]
    if (value !== '') body += (body === '' ? key : `,${key}`) + (inner ? `{${value}}` : value)
  }
  return body
}

export function textIn(cell: Cell, isExport: boolean): string {
  return isExport ? unguarded(String(cell)) : String(cell)
}

function trimmed(cell: Cell): Cell {
  return typeof cell === 'string' ? cell.trim() : cell
}
