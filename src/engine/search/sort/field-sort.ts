import { illegalArgument } from '../../errors.js'
import type { Options } from '../../json/options.js'
import type { Scalar } from '../../json/value.js'
import { DateFormat } from '../../mapping/date/format.js'
import type { Field } from '../../mapping/field.js'
import { nestedPathOf } from '../../mapping/nesting.js'
import { ObjectMapper } from '../../mapping/object-mapper.js'
import type { SearchContext } from '../context.js'
import { requireColumn } from '../require-column.js'
import { BytesKey, KeywordKey } from './keyword-key.js'
import { NumericKey, type SortedAs } from './numeric-key.js'
import { nanosColumns, nestedColumns, parseNestedSort, type SortColumns } from './sort-columns.js'
import type { SortClause, SortKey } from './sort-key.js'

const MODES = ['min', 'max', 'sum', 'avg', 'median'] as const

/** How a document with several values gets one to sort by. */
export type SortMode = (typeof MODES)[number]

export interface FieldSort {
  readonly name: string
  readonly descending: boolean
  readonly mode: SortMode
  /** `_first`, `_last`, or a value to stand in. */
  readonly missing: Scalar
  readonly unmappedType: string | undefined
  readonly numericType: 'long' | 'double' | 'date' | 'date_nanos' | undefined
  readonly format: string | undefined
  /** Defaults to the documents' own. */
  readonly columns?: SortColumns
}

const SORTED_AS = new Map<string, SortedAs>([
  ['byte', 'int'],
  ['short', 'int'],
  ['integer', 'int'],
  ['boolean', 'long'],
  ['long', 'long'],
  ['date', 'long'],
  ['date_nanos', 'long'],
  ['half_float', 'float'],
  ['float', 'float'],
  ['scaled_float', 'double'],
  ['double', 'double'],
])

export function parseFieldSort(name: string, descending: boolean, options: Options): SortClause {
  const nestedJson = options.object('nested')
  const nested = nestedJson && parseNestedSort(nestedJson)
  const sort: FieldSort = {
    name,
    descending,
    mode: options.choice('mode', MODES) ?? (descending ? 'max' : 'min'),
    missing: options.nullableScalar('missing') ?? '_last',
    unmappedType: options.string('unmapped_type'),
    numericType: options.choice('numeric_type', ['long', 'double', 'date', 'date_nanos']),
    format: options.string('format'),
  }
  return {
    bind(context) {
      const field = context.field(name)
      if (field && !nested) requireNestedOption(context, field)
      return fieldKey(context, field && nested ? { ...sort, columns: nestedColumns(context, nested) } : sort)
    },
  }
}

/** For a sort that has no `nested` option. */
export function requireNestedOption(context: SearchContext, field: Field): void {
  if (nestedPathOf(context.mapping, field.name) === context.nestedPath || isIncludedAbove(context, field)) return
  throw context.error(`it is mandatory to set the [nested] option on the nested sort field: [${field.name}].`)
}

function isIncludedAbove({ mapping }: SearchContext, field: Field): boolean {
  const holder = mapping.mappers.get(nestedPathOf(mapping, field.name))
  return (
    !(holder instanceof ObjectMapper) ||
    holder.options.includeInParent === true ||
    holder.options.includeInRoot === true
  )
}

function fieldKey(context: SearchContext, sort: FieldSort): SortKey {
  const { name } = sort
  if (name === '_index') return new KeywordKey(undefined, sort, context.target.name)
  if (name === '_id') {
    throw illegalArgument(
      'Fielddata access on the _id field is disallowed. Copy the id into a keyword field, and sort on that.',
    )
  }
  const field = context.field(name)
  if (field) requireColumn(field)
  const type = field?.type ?? sort.unmappedType
  if (type === undefined) throw context.error(`No mapping found for [${name}] in order to sort on`)
  if (sort.format !== undefined && type !== 'date' && type !== 'date_nanos')
    throw illegalArgument(`Field [${name}] of type [${type}] does not support custom formats`)

  if (field?.kind === 'keyword' || field?.kind === 'bytes' || type === 'keyword' || type === 'ip') {
    if (sort.mode !== 'min' && sort.mode !== 'max')
      throw context.error('we only support AVG, MEDIAN and SUM on number based fields')
    if (sort.numericType) throw context.error(`[numeric_type] option cannot be set on a non-numeric field, got ${type}`)
    return field?.kind === 'bytes' ? new BytesKey(field, sort) : new KeywordKey(field?.name, sort)
  }
  const sortedAs = SORTED_AS.get(sort.numericType ?? type)
  if (!sortedAs) throw illegalArgument(`Cannot sort on [${name}] as a field of type [${type}]`)
  const mappedFormat = field?.kind === 'date' ? field.format : undefined
  const format = sort.format === undefined ? mappedFormat : DateFormat.of(sort.format)
  const inNanos =
    sort.numericType === 'date_nanos' || (type === 'date_nanos' && (sort.numericType ?? 'long') === 'long')
  const date = format && { format, printed: sort.format !== undefined, now: context.now, inNanos }
  const columns = inNanos && field?.kind === 'date' ? nanosColumns(field, sort.columns) : sort.columns
  return new NumericKey(field?.name, { ...sort, columns }, sortedAs, date)
}
