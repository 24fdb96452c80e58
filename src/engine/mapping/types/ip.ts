import type { Json, Scalar } from '../../json/value.js'
import type { BytesField } from '../field.js'
import { addressTerm, addressText } from '../ip-address.js'
import { IGNORE_MALFORMED, META, nullValue, onlyDefault, readText, SCRIPTING, STORAGE } from '../parameters.js'
import { type FieldType, keepsValues, storageOf, wholeValueSchema } from './field-type.js'

const PARAMETERS = {
  ...STORAGE,
  ignore_malformed: IGNORE_MALFORMED,
  null_value: nullValue(readAddress),
  ...SCRIPTING,
  meta: META,
  time_series_dimension: onlyDefault(false),
}

export const ipType: FieldType<typeof PARAMETERS> = {
  parameters: PARAMETERS,
  create(name, values) {
    const schema = wholeValueSchema(name, values.doc_values)
    const field: BytesField = {
      kind: 'bytes',
      name,
      type: 'ip',
      ...storageOf(values),
      schema,
      toTerm: addressTerm,
      toText: addressText,
    }
    const termOf = (value: Scalar | null): string | undefined => {
      const text = value ?? values.null_value
      return text === undefined ? undefined : addressTerm(String(text))
    }
    return {
      field,
      ignoresMalformed: values.ignore_malformed,
      index(value, into) {
        const term = termOf(value.kind === 'null' ? null : value.text())
        if (term !== undefined && keepsValues(field)) into.addString(schema, term)
      },
      fetch(value) {
        const term = termOf(value)
        return term && addressText(term)
      },
    }
  },
}

function readAddress(json: Json): string {
  addressTerm(readText(json))
  return readText(json)
}
