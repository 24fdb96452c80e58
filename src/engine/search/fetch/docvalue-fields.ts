import { illegalArgument } from '../../errors.js'
import { doubleText, jsonDouble, jsonFloat } from '../../json/java-number.js'
import { emptyObject, type Json } from '../../json/value.js'
import { DateFormat } from '../../mapping/date/format.js'
import { printNanos } from '../../mapping/date/nanos.js'
import type { Field } from '../../mapping/field.js'
import { latitudeAt, longitudeAt } from '../../mapping/geo/point-column.js'
import type { NumericColumn } from '../../segment/numeric-column.js'
import { DecimalFormat } from '../aggregation/values/decimal-format.js'
import type { SearchContext } from '../context.js'
import type { Hit } from '../hits/hit.js'
import { rootOf } from '../nested/blocks.js'
import { requireColumn } from '../require-column.js'
import type { FieldRequest } from './field-requests.js'
import type { FieldsSource } from './options.js'

const LIMIT_SETTING = 'index.max_docvalue_fields_search'

type ValueReader = (hit: Hit) => Json[]

/** Values as the columns hold them: in rising order, and with a keyword's repeats dropped. */
export function docValueFields(requests: readonly FieldRequest[]): FieldsSource {
  return (context) => {
    const readers = new Map(requests.flatMap((request) => readersFor(context, request)))
    const limit = context.limit(LIMIT_SETTING)
    if (readers.size > limit) {
      throw illegalArgument(
        `Trying to retrieve too many docvalue_fields. Must be less than or equal to: [${limit}] but was [${readers.size}]. This limit can be set by changing the [${LIMIT_SETTING}] index level setting.`,
      )
    }
    return ({ hit }, stored) => {
      const fields = emptyObject()
      for (const [name, read] of readers) {
        const values = read(hit)
        if (values.length > 0) fields[name] = [...((stored[name] ?? []) as Json[]), ...values]
      }
      return fields
    }
  }
}

function readersFor({ mapping, target }: SearchContext, { pattern, format }: FieldRequest): [string, ValueReader][] {
  const stored = ({ leaf, doc }: Hit) => leaf.segment.document(rootOf(leaf, doc))
  if (pattern === '_id') throw illegalArgument('Fielddata access on the _id field is disallowed')
  if (pattern === '_index') return [[pattern, () => [target.name]]]
  if (pattern === '_seq_no') return [[pattern, (hit) => [stored(hit).seqNo]]]
  if (pattern === '_version') return [[pattern, (hit) => [stored(hit).version]]]
  const named = mapping.field(pattern)
  if (named) return [[pattern, columnReader(named, format)]]
  return mapping.namedFields(pattern).map(([name, field]) => [name, columnReader(field, format)])
}

function columnReader(field: Field, format: string | undefined): ValueReader {
  if (field.kind !== 'vector') requireColumn(field)
  if (format !== undefined && field.kind !== 'number' && field.kind !== 'date')
    throw illegalArgument(`Field [${field.name}] of type [${field.type}] does not support custom formats`)
  if (field.kind === 'vector') {
    return ({ leaf, doc }) => {
      const column = leaf.segment.vectors(field.name)
      return column && column.slotOf(doc) >= 0 ? [Array.from(column.original(column.slotOf(doc)), jsonFloat)] : []
    }
  }
  if (field.kind === 'keyword' || field.kind === 'bytes') {
    return ({ leaf, doc }) => {
      const terms = leaf.segment.inverted(field.name)?.termsOf(doc) ?? []
      return field.kind === 'bytes' ? terms.map(field.toText) : terms
    }
  }
  const print = printerOf(field, format)
  return ({ leaf, doc }) => {
    const column = leaf.segment.numeric((field.kind === 'date' && field.nanosColumn) || field.name)
    if (!column) return []
    const start = column.start(doc)
    const values = Array.from({ length: column.end(doc) - start }, (_, rank) => print(column, start + rank))
    // Elasticsearch orders points by their text.
    return field.kind === 'point' ? values.sort() : values
  }
}

function printerOf(field: Field, pattern: string | undefined): (column: NumericColumn, place: number) => Json {
  if (field.kind === 'boolean') return ({ values }, place) => values[place] === 1
  if (field.kind === 'point')
    return (column, place) => `${doubleText(latitudeAt(column, place))}, ${doubleText(longitudeAt(column, place))}`
  if (field.kind === 'date') {
    const format = pattern === undefined ? field.format : DateFormat.of(pattern)
    if (field.nanosColumn) return (column, place) => printNanos(column.exactInteger(place), format)
    return ({ values }, place) => format.print(values[place])
  }
  const isIntegral = field.kind === 'number' && field.integral
  const decimal = pattern === undefined ? undefined : new DecimalFormat(pattern)
  return (column, place) => {
    const value = isIntegral ? column.exactInteger(place) : column.values[place]
    return decimal?.print(value) ?? (isIntegral ? value : jsonDouble(Number(value)))
  }
}
