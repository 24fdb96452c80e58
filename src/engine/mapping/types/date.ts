import { EngineError, illegalArgument, unsupported } from '../../errors.js'
import type { Json, Numeric, Scalar } from '../../json/value.js'
import type { ParsedDocument } from '../../segment/parsed-document.js'
import { DateFormat, DEFAULT_DATE_FORMAT } from '../date/format.js'
import { readIsoDate } from '../date/iso-bytes.js'
import { parseDateMath } from '../date/math.js'
import { TimeZone } from '../date/zone.js'
import type { DocumentValue } from '../document/document-value.js'
import type { DateContext, DateField, NumericRange, RangeBounds } from '../field.js'
import { IGNORE_MALFORMED, META, nullValue, readText, SCRIPTING, STORAGE, type ValuesOf } from '../parameters.js'
import { type FieldType, keepsValues, storageOf, type ValueMapper } from './field-type.js'

const OPEN = Number.POSITIVE_INFINITY

export const DATE_PARAMETERS = {
  ...STORAGE,
  format: { read: readText, fallback: () => DEFAULT_DATE_FORMAT },
  locale: { read: readLocale, fallback: () => 'en' },
  null_value: nullValue(readText),
  ignore_malformed: IGNORE_MALFORMED,
  ...SCRIPTING,
  meta: META,
}

export const dateType: FieldType<typeof DATE_PARAMETERS> = {
  parameters: DATE_PARAMETERS,
  create: (name, values) => new DateMapper(name, values),
}

class DateMapper implements ValueMapper {
  readonly field: DateField
  readonly ignoresMalformed: boolean
  readonly ignoresObjects: boolean
  private readonly nullValue: number | undefined

  constructor(name: string, values: ValuesOf<typeof DATE_PARAMETERS>) {
    const format = explained('format', name, () => DateFormat.of(values.format))
    const range = (bounds: RangeBounds, context: DateContext) => dateRange(bounds, context, format)
    this.field = { kind: 'date', name, type: 'date', ...storageOf(values), format, range }
    this.ignoresMalformed = values.ignore_malformed
    this.ignoresObjects = values.ignore_malformed
    const nullText = values.null_value
    this.nullValue = nullText === undefined ? undefined : explained('null_value', name, () => format.parse(nullText))
  }

  index(value: DocumentValue, into: ParsedDocument): void {
    const millis = value.kind === 'null' ? this.nullValue : this.read(value)
    const { field } = this
    if (millis !== undefined && keepsValues(field)) into.addNumber(field.name, millis)
  }

  fetch(value: Scalar | null, shownAs = this.field.format): Scalar | undefined {
    const { format } = this.field
    const millis = value === null ? this.nullValue : format.parse(String(value))
    return millis === undefined ? undefined : shownAs.print(millis)
  }

  private read(value: DocumentValue): Numeric {
    const { format } = this.field
    if (value.kind === 'string' && format.readsIso) {
      const millis = readIsoDate(value.bytes, value.start, value.end)
      if (!Number.isNaN(millis)) return millis
    } else if (value.kind === 'number' && format.readsMillis && value.integral) {
      if (value.number >= 1e9 && Number.isSafeInteger(value.number)) return value.number
    }
    const text = value.text()
    return exactly(format.parse(text), text)
  }
}

function dateRange(bounds: RangeBounds, context: DateContext, fieldFormat: DateFormat): NumericRange | undefined {
  const { lower, upper, includeLower, includeUpper } = bounds
  const zone = context.timeZone === undefined ? undefined : TimeZone.of(context.timeZone)
  const read = (bound: Scalar, roundUp: boolean) => {
    const isNumber = typeof bound === 'number' || typeof bound === 'bigint'
    const pattern = context.format ?? (isNumber ? 'epoch_millis' : undefined)
    const format = pattern === undefined ? fieldFormat : DateFormat.of(pattern)
    return exactly(parseDateMath(String(bound), { format, now: context.now, zone, roundUp }), String(bound))
  }
  const min = lower === undefined ? -OPEN : plus(read(lower, !includeLower), includeLower ? 0 : 1)
  const max = upper === undefined ? OPEN : plus(read(upper, includeUpper), includeUpper ? 0 : -1)
  return min <= max ? { min, max } : undefined
}

/** A double would round the far dates that stand for "never", such as the greatest long. */
function exactly(millis: number, text: string): Numeric {
  if (Number.isSafeInteger(millis)) return millis
  const exact = /^-?\d+$/.test(text) && Number(text) === millis ? BigInt(text) : BigInt(millis)
  if (exact !== BigInt.asIntN(64, exact)) throw illegalArgument(`date [${text}] is out of range`)
  return exact
}

function plus(millis: Numeric, change: number): Numeric {
  return typeof millis === 'bigint' ? millis + BigInt(change) : millis + change
}

/** Names of months and days are English only. The empty name is Java's root locale. */
function readLocale(json: Json): string {
  const name = readText(json)
  if (name === 'ROOT') return ''
  if (!/^(en([-_]US)?)?$/.test(name)) throw unsupported(`The date locale [${name}]`)
  return name.replace('-', '_')
}

export function explained<Value>(parameter: string, field: string, read: () => Value): Value {
  try {
    return read()
  } catch (error) {
    if (!(error instanceof EngineError)) throw error
    throw illegalArgument(`Error parsing [${parameter}] on field [${field}]: ${error.message}`)
  }
}
