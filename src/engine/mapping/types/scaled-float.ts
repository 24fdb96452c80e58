import { illegalArgument } from '../../errors.js'
import type { Json, Numeric, Scalar } from '../../json/value.js'
import { mappingError } from '../context.js'
import type { NumericRange, RangeBounds } from '../field.js'
import { readText } from '../parameters.js'
import type { FieldType } from './field-type.js'
import { numberType } from './number.js'
import { FloatingKind, type NumberKind } from './number-kinds.js'
import { parseDouble } from './number-text.js'

const PARAMETERS = {
  ...numberType(new FloatingKind('double')).parameters,
  scaling_factor: { read: readFactor, fallback: () => undefined },
}

export const scaledFloatType: FieldType<typeof PARAMETERS> = {
  parameters: PARAMETERS,
  create(name, values, context) {
    if (values.scaling_factor === undefined) throw illegalArgument('Field [scaling_factor] is required')
    return numberType(new ScaledKind(values.scaling_factor)).create(name, values, context)
  },
}

/** Whole steps of one over the factor. The column has them multiplied out, with the rounding error of Elasticsearch's. */
class ScaledKind implements NumberKind {
  readonly type = 'scaled_float'
  readonly integral = false
  private readonly step: number

  constructor(private readonly factor: number) {
    this.step = 1 / factor
  }

  quickly(value: number): number {
    return Number.isFinite(value) ? this.fromSteps(Math.round(value * this.factor)) : Number.NaN
  }

  convert(value: Scalar): number {
    const kept = this.quickly(parseDouble(value))
    if (Number.isNaN(kept)) throw illegalArgument(`[scaled_float] only supports finite values, but got [${value}]`)
    return kept
  }

  display(value: Numeric): Numeric {
    return Math.round(Number(value) * this.factor) / this.factor
  }

  term(value: Scalar): Numeric {
    return this.fromSteps(Math.round(this.toSteps(value)))
  }

  range({ lower, upper, includeLower, includeUpper }: RangeBounds): NumericRange | undefined {
    const [low, high] = [this.toSteps(lower ?? -Infinity), this.toSteps(upper ?? Infinity)]
    const min = this.fromSteps(includeLower ? Math.ceil(low) : Math.floor(low) + 1)
    const max = this.fromSteps(includeUpper ? Math.floor(high) : Math.ceil(high) - 1)
    return min <= max ? { min, max } : undefined
  }

  /** As in decimal arithmetic, where 79.99 times 100 is 7999. */
  private toSteps(value: Scalar): number {
    const steps = parseDouble(value) * this.factor
    return Number.isInteger(steps) ? steps : Number(steps.toPrecision(15))
  }

  private fromSteps(steps: number): number {
    return (Math.max(-(2 ** 63), Math.min(steps, 2 ** 63)) + 0) * this.step
  }
}

function readFactor(json: Json): number {
  const factor = parseDouble(readText(json))
  if (factor > 0 && Number.isFinite(factor)) return factor
  throw mappingError(`[scaling_factor] must be a positive number, got [${factor}]`)
}
