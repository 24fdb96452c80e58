import { EngineError, illegalArgument, parsingError, unsupported } from '../../../errors.js'
import { jsonDouble } from '../../../json/java-number.js'
import { describeJson, Options } from '../../../json/options.js'
import { isScalar, type Json, type Scalar, toNumeric } from '../../../json/value.js'
import type { Scope } from '../scope.js'
import { KeywordValues } from '../values/keyword-values.js'
import type { NumberValues } from '../values/number-values.js'
import { ValueSource, type Values } from '../values/source.js'
import { BOOLEAN_FORMAT, PLAIN_FORMAT } from '../values/value-format.js'
import { DateInterval } from './date-interval.js'
import { checkInterval } from './histogram.js'
import { KeyColumn } from './key-column.js'
import type { Term } from './order.js'

const TYPES = ['terms', 'histogram', 'date_histogram'] as const

/** One entry of a composite aggregation's `sources`: where a part of the keys comes from, and how it is ordered. */
export class CompositeSource {
  readonly name: string
  /** 1 for ascending, and -1. */
  readonly sign: number
  /** -1 if documents with no value come first, and 1 if last. */
  private readonly missingSign: number
  private readonly type: (typeof TYPES)[number]
  private readonly keepsMissing: boolean
  private readonly hasFormat: boolean
  private readonly width: number | undefined
  private readonly interval: DateInterval | undefined
  private readonly source: ValueSource

  constructor(json: Json) {
    const [name, definition] = onlyEntry(json, 'An entry of [sources]')
    const [typeName, body] = onlyEntry(definition, `The source [${name}]`)
    if (typeName === 'geotile_grid') throw unsupported('A [geotile_grid] source')
    const type = TYPES.find((known) => known === typeName)
    if (!type) throw parsingError(`invalid source type: ${typeName}. Use one of [${TYPES.join(', ')}].`)
    const options = new Options(body, `The [${type}] source [${name}]`, 'x_content_parse_exception')
    if (options.has('missing')) throw options.error('does not support [missing]: use [missing_bucket]')

    this.name = name
    this.type = type
    this.sign = options.choice('order', ['asc', 'desc']) === 'desc' ? -1 : 1
    this.keepsMissing = options.boolean('missing_bucket') ?? false
    const missingOrder = options.choice('missing_order', ['default', 'first', 'last']) ?? 'default'
    if (missingOrder !== 'default' && !this.keepsMissing)
      throw illegalArgument(`${options.owner} takes [missing_order] only if [missing_bucket] is true`)
    this.missingSign = { default: -this.sign, first: -1, last: 1 }[missingOrder]
    this.hasFormat = options.has('format')
    this.width = type === 'histogram' ? checkInterval(options.number('interval')) : undefined
    this.interval = type === 'date_histogram' ? new DateInterval(options) : undefined
    this.source = this.interval ? new ValueSource(options, 'format', 'time_zone') : new ValueSource(options)
  }

  bind(scope: Scope): KeyColumn {
    const { source, keepsMissing, width, interval } = this
    if (width)
      return new KeyColumn(source.bindNumbers(scope), keepsMissing, (value) => Math.floor(value / width) * width)
    if (!interval) return new KeyColumn(source.bind(scope), keepsMissing)
    const rounding = interval.rounding(source.zone)
    return new KeyColumn(source.bindInstants(scope), keepsMissing, (value) => rounding.round(Math.trunc(value)))
  }

  /** Orders two parts of keys, of which at least one is missing. */
  compareMissing(leftIsMissing: boolean, rightIsMissing: boolean): number {
    return this.missingSign * (Number(leftIsMissing) - Number(rightIsMissing))
  }

  /** A part of a key as the reply shows it, which is also how `after` takes it back. */
  show(term: Term | null, values: Values): Json {
    if (term === null) return null
    if (values instanceof KeywordValues) return values.show(String(term))
    if (typeof term === 'string') return term
    if (this.type === 'terms' && values.format === BOOLEAN_FORMAT) return term !== 0
    if (!this.isFormatted(values)) return this.hasFractions(values) ? jsonDouble(Number(term)) : term
    const text = values.format.print(term) ?? String(term)
    if (values.format.parse(text) === Number(term)) return text
    throw illegalArgument(
      `The [format] of the source [${this.name}] prints [${term}] as [${text}], which [after] would read as another key. Use a more precise one.`,
    )
  }

  /** Reads this source's part of `after`. */
  readAfter(json: Json | undefined, values: Values): Term | null {
    if (json === undefined) throw illegalArgument(`Missing value for [after.${this.name}]`)
    if (json === null && this.keepsMissing) return null
    if (!isScalar(json)) throw illegalArgument(`Invalid value for [after.${this.name}]: ${describeJson(json)}`)
    try {
      return this.parse(json, values)
    } catch (error) {
      if (!(error instanceof EngineError)) throw error
      throw new EngineError('parse_exception', `Cannot read [after.${this.name}]: ${error.message}`, { cause: error })
    }
  }

  private parse(json: Scalar, values: Values): Term {
    const text = String(json)
    if (values instanceof KeywordValues) {
      if (typeof json !== 'string' && values.isMapped) throw illegalArgument(`expected a string, not [${text}]`)
      return values.bytesField?.toTerm(text) ?? text
    }
    if (this.isFormatted(values) || (this.type === 'terms' && values.format === BOOLEAN_FORMAT))
      return values.format.parse(text)
    if (this.hasFractions(values)) return PLAIN_FORMAT.parse(text)
    return /^-?\d+$/.test(text) ? toNumeric(BigInt(text)) : Math.floor(PLAIN_FORMAT.parse(text))
  }

  /** A plain histogram of dates shows them in the field's format. Other sources show milliseconds unless asked. */
  private isFormatted({ isDate }: NumberValues): boolean {
    return this.hasFormat || (this.type === 'histogram' && isDate)
  }

  private hasFractions(values: NumberValues): boolean {
    return this.type === 'histogram' || (this.type === 'terms' && !values.isIntegral)
  }
}

function onlyEntry(json: Json | undefined, owner: string): [key: string, value: Json | undefined] {
  const options = new Options(json, owner)
  const [key, second] = options.remainingKeys()
  if (key === undefined || second !== undefined) throw options.error('must have exactly one key')
  return [key, options.value(key)]
}
