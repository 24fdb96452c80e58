import { illegalArgument } from '../../errors.js'
import { mappingError } from '../context.js'
import type { BytesField } from '../field.js'
import { changeable, optionalText } from '../parameters.js'
import { type FieldType, wholeValueSchema } from './field-type.js'

const PARAMETERS = { path: changeable(optionalText()) }

/** A second name for a field. Looking it up in a mapping gives that other field, so its own is never searched. */
export const aliasType: FieldType<typeof PARAMETERS> = {
  parameters: PARAMETERS,
  create(name, { path }) {
    if (path === undefined) throw mappingError(`The [path] property must be specified for field [${name}].`)
    const storage = { indexed: false, docValues: false, stored: false, schema: wholeValueSchema(name, false) }
    const field: BytesField = { kind: 'bytes', name, type: 'alias', ...storage, toTerm: String, toText: String }
    return {
      field,
      aliasOf: path,
      ignoresMalformed: false,
      index() {
        throw illegalArgument(`Cannot write to a field alias [${name}].`)
      },
      fetch: () => undefined,
    }
  },
}
