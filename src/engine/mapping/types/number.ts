import { illegalArgument } from '../../errors.js'
import { isScalar, type Numeric, type Scalar } from '../../json/value.js'
import type { ParsedDocument } from '../../segment/parsed-document.js'
import type { DocumentValue } from '../document/document-value.js'
import type { NumberField } from '../field.js'
import {
  IGNORE_MALFORMED,
  META,
  nullValue,
  onlyDefault,
  readText,
  SCRIPTING,
  STORAGE,
  settingFlag,
  type ValuesOf,
} from '../parameters.js'
import { type FieldType, keepsValues, storageOf, type ValueMapper } from './field-type.js'
import type { NumberKind } from './number-kinds.js'
import { parseDouble } from './number-text.js'

type NumberParameters = ReturnType<typeof parametersOf>

export function numberType(kind: NumberKind): FieldType<NumberParameters> {
  return { parameters: parametersOf(kind), create: (name, values) => new NumberMapper(name, kind, values) }
}

function parametersOf(kind: NumberKind) {
  return {
    ...STORAGE,
    ignore_malformed: IGNORE_MALFORMED,
    coerce: settingFlag('index.mapping.coerce', true),
    null_value: nullValue((json) => kind.display(kind.convert(isScalar(json) ? json : readText(json), false))),
    ...SCRIPTING,
    meta: META,
    time_series_dimension: onlyDefault(false),
    time_series_metric: onlyDefault(null),
  }
}

class NumberMapper implements ValueMapper {
  readonly field: NumberField
  readonly ignoresMalformed: boolean
  private readonly coerce: boolean
  private readonly nullValue: Numeric | undefined

  constructor(
    name: string,
    private readonly kind: NumberKind,
    values: ValuesOf<NumberParameters>,
  ) {
    this.field = {
      kind: 'number',
      name,
      type: kind.type,
      ...storageOf(values),
      integral: kind.integral,
      term: (value) => kind.term(value),
      range: (bounds) => kind.range(bounds),
    }
    this.ignoresMalformed = values.ignore_malformed
    this.coerce = values.coerce
    this.nullValue = values.null_value === undefined ? undefined : kind.convert(values.null_value, false)
  }

  get refusesStrings(): boolean {
    return !this.coerce
  }

  index(value: DocumentValue, into: ParsedDocument): void {
    // Adding zero turns the integer -0 into 0, which Java has no sign for.
    const quick =
      value.kind === 'number' ? this.kind.quickly(value.integral ? value.number + 0 : value.number) : Number.NaN
    const number = Number.isNaN(quick) ? this.readCarefully(value) : quick
    const { field } = this
    if (number !== undefined && keepsValues(field)) into.addNumber(field.name, number)
  }

  fetch(value: Scalar | null): Scalar | undefined {
    const { kind } = this
    if (value === null || value === '') return this.nullValue === undefined ? undefined : kind.display(this.nullValue)
    const number = kind.convert(value, this.coerce)
    // A half float is stored as a whole one.
    return kind.display(kind.type === 'half_float' ? Math.fround(parseDouble(value)) : number)
  }

  rounded(value: Scalar): Scalar {
    const { kind } = this
    return kind.type === 'half_float' ? kind.display(kind.convert(value, true)) : value
  }

  private readCarefully(value: DocumentValue): Numeric | undefined {
    if (value.kind === 'null') return this.nullValue
    if (value.kind === 'string') {
      if (!this.coerce) throw illegalArgument(`A ${this.field.type} value passed as String, while [coerce] is false`)
      if (value.start === value.end) return this.nullValue
    }
    return this.kind.convert(value.text(), this.coerce)
  }
}
