import { illegalArgument } from '../../errors.js'
import type { BytesField } from '../field.js'
import { flag, META } from '../parameters.js'
import { checkTermLength, type FieldType, wholeValueSchema } from './field-type.js'

const PARAMETERS = { meta: META, store: flag(false), doc_values: flag(false) }

/** Base64. It cannot be searched, and is not even decoded unless it is stored or has doc values. */
export const binaryType: FieldType<typeof PARAMETERS> = {
  parameters: PARAMETERS,
  create(name, { store: stored, doc_values: docValues }) {
    const schema = wholeValueSchema(name, docValues)
    const toText = (term: string) => Buffer.from(term, 'hex').toString('base64')
    const field: BytesField = {
      kind: 'bytes',
      name,
      type: 'binary',
      indexed: false,
      docValues,
      stored,
      schema,
      toTerm,
      toText,
    }
    return {
      field,
      ignoresMalformed: false,
      index(value, into) {
        if (value.kind === 'null' || !(stored || docValues)) return
        if (value.kind !== 'string') throw illegalArgument('A binary value is a string of base64')
        const term = toTerm(value.text())
        // Without doc values, the term only says that the field exists.
        if (docValues) checkTermLength(name, term.length)
        into.addString(schema, docValues ? term : '')
      },
      fetch: (value) => value ?? undefined,
    }
  },
}

function toTerm(text: string): string {
  const base64 = text.replace(/\s+/g, '')
  if (base64.length % 4 !== 0 || !/^[A-Za-z\d+/]*={0,2}$/.test(base64))
    throw illegalArgument('The value is not valid base64')
  return Buffer.from(base64, 'base64').toString('hex')
}
