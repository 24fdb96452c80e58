import { illegalArgument } from '../../errors.js'
import { LONG_MAX, type Numeric, type Scalar, toNumeric } from '../../json/value.js'
import { DateFormat } from '../date/format.js'
import { parseNanos, printNanos, toMillis } from '../date/nanos.js'
import { TimeZone } from '../date/zone.js'
import type { DateContext, DateField, NumericRange, RangeBounds } from '../field.js'
import { readText } from '../parameters.js'
import { DATE_PARAMETERS, explained } from './date.js'
import { type FieldType, keepsValues, storageOf } from './field-type.js'

const DEFAULT_NANOS_FORMAT = 'strict_date_optional_time_nanos||epoch_millis'

const PARAMETERS = { ...DATE_PARAMETERS, format: { read: readText, fallback: () => DEFAULT_NANOS_FORMAT } }

export const dateNanosType: FieldType<typeof PARAMETERS> = {
  parameters: PARAMETERS,
  create(name, values) {
    const format = explained('format', name, () => DateFormat.of(values.format))
    const read = (text: string) =>
      inRange(BigInt(format.parse(text)) * 1_000_000n + BigInt(format.nanosPastMilli(text)), text)
    const nullText = values.null_value
    const nullValue = nullText === undefined ? undefined : explained('null_value', name, () => read(nullText))
    // No mapped field's name has two dots in a row.
    const nanosColumn = `${name}..nanos`
    const range = (bounds: RangeBounds, context: DateContext) => nanosRange(bounds, context, format)
    const field: DateField = {
      kind: 'date',
      name,
      type: 'date_nanos',
      ...storageOf(values),
      format,
      nanosColumn,
      range,
    }
    return {
      field,
      ignoresMalformed: values.ignore_malformed,
      ignoresObjects: values.ignore_malformed,
      index(value, into) {
        const nanos = value.kind === 'null' ? nullValue : read(value.text())
        if (nanos === undefined || !keepsValues(field)) return
        into.addNumber(name, toMillis(nanos))
        into.addNumber(nanosColumn, toNumeric(nanos))
      },
      fetch(value, shownAs = format) {
        const nanos = value === null ? nullValue : read(String(value))
        return nanos === undefined ? undefined : printNanos(nanos, shownAs)
      },
    }
  },
}

function nanosRange(bounds: RangeBounds, context: DateContext, fieldFormat: DateFormat): NumericRange | undefined {
  const { lower, upper, includeLower, includeUpper } = bounds
  const zone = context.timeZone === undefined ? undefined : TimeZone.of(context.timeZone)
  const read = (bound: Scalar, roundUp: boolean, change: bigint): Numeric => {
    const pattern = context.format ?? (typeof bound === 'string' ? undefined : 'epoch_millis')
    const format = pattern === undefined ? fieldFormat : DateFormat.of(pattern)
    return toNumeric(inRange(parseNanos(String(bound), { format, now: context.now, zone, roundUp }), bound) + change)
  }
  const min = lower === undefined ? -Infinity : read(lower, !includeLower, includeLower ? 0n : 1n)
  const max = upper === undefined ? Infinity : read(upper, includeUpper, includeUpper ? 0n : -1n)
  return min <= max ? { min, max } : undefined
}

function inRange(nanos: bigint, given: Scalar): bigint {
  if (nanos >= 0n && nanos <= LONG_MAX) return nanos
  throw illegalArgument(`date [${given}] is not between 1970 and 2262, and cannot be stored in nanosecond resolution`)
}
