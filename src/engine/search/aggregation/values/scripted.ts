import { illegalArgument } from '../../../errors.js'
import { doubleText } from '../../../json/java-number.js'
import { LONG_MAX, LONG_MIN, type Numeric, type Scalar, toNumeric } from '../../../json/value.js'
import type { Field } from '../../../mapping/field.js'
import type { CurrentValue, SegmentScript } from '../../../script/document-script.js'
import type { Script } from '../../../script/script.js'
import type { Leaf } from '../../../segment/snapshot.js'
import { bindScript } from '../../scripting.js'
import type { Scope } from '../scope.js'
import type { Computation } from './computed-values.js'

// A script alone is run once for each document. Beside a field, it is run for each of the field's values, as `_value`.

/** @param isWhole Whether `_value` and the results are longs. Otherwise they are doubles, whatever the field. */
export function scriptedNumbers(
  scope: Scope,
  script: Script,
  field: Field | undefined,
  isWhole: boolean,
): Computation<Numeric> {
  const inputs = field && numbersOf(field, (value) => (isWhole ? BigInt(toLong(value)) : Number(value)))
  return scripted(scope, script, inputs, (inSegment, doc, score, value) =>
    inSegment.values(doc, score, value).map(isWhole ? toLong : toDouble),
  )
}

export function scriptedTerms(scope: Scope, script: Script, field: Field | undefined): Computation<string> {
  return scripted(scope, script, field && textsOf(field), (inSegment, doc, score, value) =>
    inSegment.texts(doc, score, value),
  )
}

function scripted<Value>(
  { context, matches }: Scope,
  script: Script,
  inputs: Computation<CurrentValue> | undefined,
  run: (inSegment: SegmentScript, doc: number, score: number, value: CurrentValue | null) => Value[],
): Computation<Value> {
  const bound = bindScript(context, script, 'aggregation')
  const { needsScores } = bound
  matches.needsScores ||= needsScores
  return (leaf) => {
    const inSegment = bound.inSegment(leaf.segment)
    const inputsOf = inputs?.(leaf)
    return (doc) => {
      const score = needsScores ? matches.scoreOf(doc) : 0
      if (!inputsOf) return run(inSegment, doc, score, null)
      return inputsOf(doc).flatMap((value) => run(inSegment, doc, score, value))
    }
  }
}

function numbersOf({ name }: Field, convert: (value: Numeric) => CurrentValue): Computation<CurrentValue> {
  return ({ segment }: Leaf) => {
    const column = segment.numeric(name)
    return (doc) => {
      const values: CurrentValue[] = []
      for (let place = column?.start(doc) ?? 0; column && place < column.end(doc); place++)
        values.push(convert(column.residuals ? column.exactInteger(place) : column.values[place]))
      return values
    }
  }
}

function textsOf(field: Field): Computation<CurrentValue> {
  if (field.kind !== 'keyword' && field.kind !== 'bytes') {
    const hasFractions = field.kind === 'number' && !field.integral
    return numbersOf(field, (value) => (hasFractions ? doubleText(Number(value)) : String(value)))
  }
  const show = field.kind === 'bytes' ? (term: string) => field.toText(term) : String
  return ({ segment }) => {
    const inverted = segment.inverted(field.name)
    return (doc) => inverted?.termsOf(doc).map((term) => show(term)) ?? []
  }
}

function toDouble(value: Scalar): number {
  if (typeof value !== 'string') return Number(value)
  throw illegalArgument(
    `Unsupported script value [${value}], expected a number, date, or boolean. To make terms of strings, set [value_type] to [string].`,
  )
}

/** As Java casts it: NaN is 0, and what is out of range stops at the nearest end. */
function toLong(value: Scalar): Numeric {
  if (typeof value === 'bigint') return toNumeric(value)
  const whole = Math.trunc(toDouble(value)) || 0
  if (Number.isSafeInteger(whole)) return whole
  if (whole >= LONG_MAX) return LONG_MAX
  return whole <= LONG_MIN ? LONG_MIN : BigInt(whole)
}
