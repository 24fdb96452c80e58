import { type EngineError, illegalArgument, unsupported } from '../../../errors.js'
import type { Options } from '../../../json/options.js'
import { isScalar, type Json, type Scalar } from '../../../json/value.js'
import { DateFormat, DEFAULT_DATE_FORMAT } from '../../../mapping/date/format.js'
import { TimeZone } from '../../../mapping/date/zone.js'
import type { Field } from '../../../mapping/field.js'
import { parsePoint } from '../../../mapping/geo/point.js'
import { encodePoint } from '../../../mapping/geo/point-column.js'
import { parseScript, type Script } from '../../../script/script.js'
import type { SearchContext } from '../../context.js'
import { scalarText } from '../../query/query.js'
import { ABSENT, type Part } from '../aggregation.js'
import { readOption } from '../options.js'
import type { Scope } from '../scope.js'
import { ComputedKeywords, ComputedNumbers } from './computed-values.js'
import { KeywordValues } from './keyword-values.js'
import { NumberValues } from './number-values.js'
import { scriptedNumbers, scriptedTerms } from './scripted.js'
import { BOOLEAN_FORMAT, dateFormat, numberFormat, PLAIN_FORMAT, type ValueFormat } from './value-format.js'

export type Values = KeywordValues | NumberValues
export type ValueKind = 'keyword' | 'number' | 'date' | 'boolean'

const NUMBER_KINDS: readonly ValueKind[] = ['number', 'date', 'boolean']
const TERM_KINDS: readonly string[] = [...NUMBER_KINDS, 'keyword', 'bytes']

const VALUE_TYPES = new Map<string, ValueKind>([
  ['string', 'keyword'],
  ['ip', 'keyword'],
  ['date', 'date'],
  ['boolean', 'boolean'],
  ...['long', 'integer', 'short', 'byte', 'double', 'float', 'number', 'numeric'].map(
    (name) => [name, 'number'] as const,
  ),
])

/** Where an aggregation gets its values: `field`, `script`, `missing`, `format` and their kin. */
export class ValueSource {
  readonly zone: TimeZone | undefined
  private readonly field: string | undefined
  private readonly script: Script | undefined
  private readonly missing: Scalar | undefined
  private readonly format: string | undefined
  private readonly hintedKind: ValueKind | undefined
  private readonly hintsFractions: boolean

  /** Reads its share of the options, and refuses any that are left. So make it last. */
  constructor(
    private readonly options: Options,
    ...extras: ('format' | 'time_zone')[]
  ) {
    this.script = readOption(options, 'script', parseScript)
    this.field = options.string('field')
    this.missing = readOption(options, 'missing', readMissing)
    this.hintedKind = readOption(options, 'value_type', readValueType)
    this.hintsFractions = /^(double|float)$/.test(options.string('value_type') ?? '')
    this.format = extras.includes('format') ? options.string('format') : undefined
    this.zone = extras.includes('time_zone') ? readOption(options, 'time_zone', readZone) : undefined
    options.finish()
    if (this.field === undefined && !this.script) {
      throw illegalArgument(
        `Required one of fields [field, script], but none were specified. ${options.owner} needs one.`,
      )
    }
  }

  /** For an aggregation that takes terms and numbers alike. */
  bind(scope: Scope): Values {
    const { context } = scope
    if (this.field === '_index') {
      if (this.script) throw unsupported('A [script] on the field [_index]')
      return new KeywordValues(context.snapshot, undefined, context.target.name, true)
    }
    const field = this.findField(context)
    if (field && !TERM_KINDS.includes(field.kind)) throw this.unsuitable(field.type)
    const bytesField = field?.kind === 'bytes' ? field : undefined
    const isText = bytesField || (this.script && this.hintedKind === 'keyword')
    const kind = isText ? 'keyword' : ((field?.kind as ValueKind | undefined) ?? this.hintedKind ?? 'keyword')
    if (kind !== 'keyword') return this.numbers(scope, field, kind, !field && !this.hintsFractions)
    if (field && this.format !== undefined)
      throw illegalArgument(`Field [${field.name}] of type [${field.type}] does not support custom formats`)
    const missing = this.missing === undefined ? undefined : scalarText(this.missing)
    const script = this.scriptFor(field)
    if (script) return new ComputedKeywords(context.snapshot, missing, scriptedTerms(scope, script, field))
    const standIn = missing !== undefined && bytesField ? bytesField.toTerm(missing) : missing
    return new KeywordValues(context.snapshot, field?.name, standIn, field !== undefined, bytesField)
  }

  /** For an aggregation that only counts values, to which a point is the number that it is kept as. */
  bindAny(scope: Scope): Values {
    const field = this.script ? undefined : this.mappedField(scope)
    if (field?.kind !== 'point' || !field.docValues) return this.bind(scope)
    const missing = this.missing === undefined ? Number.NaN : Number(encodePoint(parsePoint(this.missing)))
    return new NumberValues(field, false, PLAIN_FORMAT, missing)
  }

  /** For an aggregation that takes numbers. An unmapped field counts as of the first of `kinds`. */
  bindNumbers(scope: Scope, kinds: readonly ValueKind[] = NUMBER_KINDS, isWhole = false): NumberValues {
    const field = this.field === '_index' ? undefined : this.findField(scope.context)
    const kind =
      this.field === '_index' ? 'keyword' : ((field?.kind as ValueKind | undefined) ?? this.hintedKind ?? kinds[0])
    if (kinds.includes(kind)) return this.numbers(scope, field, kind, isWhole)
    throw this.unsuitable(field?.type ?? kind)
  }

  /** For a date histogram, whose script is given whole milliseconds, and gives them. */
  bindInstants(scope: Scope): NumberValues {
    return this.bindNumbers(scope, ['date', 'number'], true)
  }

  /** The field that is named, also where a script changes its values. */
  mappedField({ context }: Scope): Field | undefined {
    return this.field === undefined ? undefined : context.field(this.field)
  }

  /** @param isWhole Whether a script's values are longs. */
  private numbers(scope: Scope, field: Field | undefined, kind: ValueKind, isWhole: boolean): NumberValues {
    const format = this.chooseFormat(scope.context, field, kind)
    const given = this.missing ?? Number.NaN
    const isPlain = this.missing === undefined || (kind === 'number' && typeof given === 'number')
    const missing = isPlain ? Number(given) : format.parse(String(given))
    const script = this.scriptFor(field)
    if (!script) return new NumberValues(field, kind === 'date', format, missing)
    const traits = { isDate: kind === 'date', isIntegral: isWhole, format, missing }
    return new ComputedNumbers(traits, scriptedNumbers(scope, script, field, isWhole))
  }

  /** A field that is not mapped has no values for a script to change. */
  private scriptFor(field: Field | undefined): Script | undefined {
    return field || this.field === undefined ? this.script : undefined
  }

  private unsuitable(type: string): EngineError {
    const what = this.field === undefined ? 'a script' : `the field [${this.field}]`
    return illegalArgument(`${this.options.owner} does not take ${what} of type [${type}]`)
  }

  private chooseFormat(context: SearchContext, field: Field | undefined, kind: ValueKind): ValueFormat {
    const { format } = this
    if (kind === 'number') return numberFormat(format)
    if (kind === 'date') {
      const own = field?.kind === 'date' ? field.format : DateFormat.of(DEFAULT_DATE_FORMAT)
      return dateFormat(format === undefined ? own : DateFormat.of(format), this.zone, context.now)
    }
    if (field && format !== undefined)
      throw illegalArgument(`Field [${field.name}] of type [${field.type}] does not support custom formats`)
    return BOOLEAN_FORMAT
  }

  private findField(context: SearchContext): Field | undefined {
    const name = this.field
    if (name === undefined) return undefined
    if (name === '_id')
      throw illegalArgument('Fielddata access on the _id field is disallowed: copy the id into a keyword field')
    const field = context.field(name)
    if (!field) return undefined
    if (field.kind === 'text') {
      throw illegalArgument(
        `Fielddata is disabled on [${name}] in [${context.target.name}]. A text field cannot be aggregated: use a keyword field, such as [${name}.keyword].`,
      )
    }
    if (!field.docValues)
      throw illegalArgument(`Can't aggregate on [${name}], since its mapping turns [doc_values] off`)
    if (
      this.hintedKind !== undefined &&
      !(this.script && this.hintedKind === 'keyword') &&
      (this.hintedKind === 'keyword') !== (field.kind === 'keyword' || field.kind === 'bytes')
    ) {
      throw illegalArgument(`Field type [${field.type}] is incompatible with the [value_type] that was given`)
    }
    if (this.zone && field.kind === 'number')
      throw illegalArgument(`Field [${name}] of type [${field.type}] does not support custom time zones`)
    return field
  }
}

/** The values that speak for all indices in a reply: of those that have this bucket, the first that has the field. */
export function leadingValues<Kind extends Values>(parts: readonly Part<{ values: Kind }>[]): Kind {
  const present = parts.filter(({ bucket }) => bucket !== ABSENT)
  const candidates = present.length > 0 ? present : parts
  return (candidates.find(({ aggregator }) => aggregator.values.isMapped) ?? candidates[0]).aggregator.values
}

function readMissing(json: Json): Scalar {
  if (isScalar(json)) return json
  throw illegalArgument('[missing] must be a string, a number or a boolean')
}

function readValueType(json: Json): ValueKind {
  if (json === 'geo_point') throw unsupported(`The value type [${json}]`)
  const kind = typeof json === 'string' ? VALUE_TYPES.get(json) : undefined
  if (kind) return kind
  throw illegalArgument(`Unknown value type: use one of [${[...VALUE_TYPES.keys()].join(', ')}]`)
}

/** A number is an offset in hours. */
function readZone(json: Json): TimeZone {
  if (typeof json === 'string') return TimeZone.of(json)
  if (typeof json === 'number') return TimeZone.of(`${json < 0 ? '' : '+'}${Math.trunc(json)}`)
  throw illegalArgument('[time_zone] must be a name such as Europe/Paris, or an offset such as +01:00')
}
