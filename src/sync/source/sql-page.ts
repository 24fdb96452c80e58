import type { FieldMapping } from '../../protocol/replies.js'
import type { Column, Fault, KeyValues, Page, Row, Selection } from './change-source.js'
import { UnindexableValue } from './errors.js'
import { idOf } from './row-ids.js'
import { isSelected } from './selection.js'
import { mappingOfJson, setField } from './values.js'

/** A column that the database gives as text, whatever its type, so that no driver rounds or shifts a value. */
export interface SqlColumn extends Column {
  /** Selects the text that `convert` takes. */
  readonly valueSql: string
  /** Selects the text that stands in an id. */
  readonly keySql: string
  convert(text: string): unknown
  /** For a key that the log spells otherwise than a read does. */
  readonly respell?: (text: string) => string
}

export type Cells = readonly (string | null)[]

/** A column, and which of the cells is its. */
type Placed = readonly [column: SqlColumn, place: number]

/** What to select of a table, and how to make rows of the answer. */
export class SqlProjection {
  private readonly expressions: string[] = []
  private readonly fields: readonly Placed[]
  private readonly links: readonly Placed[]
  private readonly key: readonly Placed[]

  constructor(all: readonly SqlColumn[], key: readonly string[], selection: Selection) {
    const asKey = (name: string): Placed => [columnNamed(all, name), this.placeOf(columnNamed(all, name).keySql)]
    this.key = key.map(asKey)
    this.links = selection.links.map(asKey)
    this.fields = selected(all, selection).map((column) => [column, this.placeOf(column.valueSql)])
  }

  get sql(): string {
    return this.expressions.join(', ')
  }

  pageOf(answer: readonly Cells[]): Page {
    let bytes = 0
    for (const cells of answer) for (const cell of cells) bytes += cell?.length ?? 0
    const rows = answer.map((cells) => this.rowOf(cells))
    const mapping: Record<string, FieldMapping> = {}
    for (const [{ name, mapping: declared }] of this.fields) {
      const found = declared ?? mappingOfJson(rows.map((row) => row.fields[name]))
      if (found) setField(mapping, name, found)
    }
    return { rows, bytes, mapping }
  }

  private rowOf(cells: Cells): Row {
    const fields: Record<string, unknown> = {}
    const links: KeyValues = {}
    const faults: Fault[] = []
    for (const [column, place] of this.fields) {
      const text = cells[place]
      try {
        setField(fields, column.name, text === null ? null : column.convert(text))
      } catch (error) {
        if (!(error instanceof UnindexableValue)) throw error
        setField(fields, column.name, null)
        faults.push({ field: column.name, reason: error.message })
      }
    }
    for (const link of this.links) setField(links, link[0].name, keyText(link, cells))
    return { id: idOf(this.key.map((part) => keyText(part, cells) as string)), fields, links, faults }
  }

  private placeOf(expression: string): number {
    const place = this.expressions.indexOf(expression)
    return place >= 0 ? place : this.expressions.push(expression) - 1
  }
}

function keyText([{ respell }, place]: Placed, cells: Cells): string | null {
  const text = cells[place]
  return respell && text !== null ? respell(text) : text
}

export function selected<One extends Column>(all: readonly One[], selection: Selection): One[] {
  return all.filter(({ name }) => isSelected(name, selection))
}

export function columnNamed<One extends Column>(all: readonly One[], name: string): One {
  return all.find((column) => column.name === name) as One
}
