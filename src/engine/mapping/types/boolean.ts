import { illegalArgument } from '../../errors.js'
import type { Scalar } from '../../json/value.js'
import type { ParsedDocument } from '../../segment/parsed-document.js'
import type { DocumentValue } from '../document/document-value.js'
import type { BooleanField } from '../field.js'
import {
  IGNORE_MALFORMED,
  META,
  nullValue,
  onlyDefault,
  readBoolean,
  SCRIPTING,
  STORAGE,
  type ValuesOf,
} from '../parameters.js'
import { type FieldType, keepsValues, storageOf, type ValueMapper, wholeValueSchema } from './field-type.js'

const TERMS = Buffer.from('FT')

const PARAMETERS = {
  meta: META,
  ...STORAGE,
  null_value: nullValue(readBoolean),
  ...SCRIPTING,
  ignore_malformed: IGNORE_MALFORMED,
  time_series_dimension: onlyDefault(false),
}

export const booleanType: FieldType<typeof PARAMETERS> = {
  parameters: PARAMETERS,
  create: (name, values) => new BooleanMapper(name, values),
}

class BooleanMapper implements ValueMapper {
  readonly field: BooleanField
  readonly ignoresMalformed: boolean
  private readonly nullValue: boolean | undefined

  constructor(name: string, values: ValuesOf<typeof PARAMETERS>) {
    const schema = wholeValueSchema(name, false)
    this.field = { kind: 'boolean', name, type: 'boolean', ...storageOf(values), schema, term: queryTerm }
    this.ignoresMalformed = values.ignore_malformed
    this.nullValue = values.null_value
  }

  index(value: DocumentValue, into: ParsedDocument): void {
    const { field } = this
    if (!keepsValues(field)) return
    const { kind } = value
    const truth = kind === 'true' || (kind === 'false' ? false : this.fetch(kind === 'null' ? null : value.text()))
    if (truth === undefined) return
    const bit = truth ? 1 : 0
    into.addBytes(field.schema, TERMS, bit, bit + 1)
    into.addNumber(field.name, bit)
  }

  fetch(value: Scalar | null): boolean | undefined {
    if (value === null) return this.nullValue
    return value === '' ? false : readBoolean(value)
  }
}

function queryTerm(value: Scalar): boolean {
  const text = String(value)
  if (text === 'true' || text === 'false') return text === 'true'
  throw illegalArgument(`Can't parse boolean value [${text}], expected [true] or [false]`)
}
