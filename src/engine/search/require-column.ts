import { illegalArgument } from '../errors.js'
import type { Field } from '../mapping/field.js'

/** Throws unless the field keeps its values by document, as sorting, score functions and `docvalue_fields` need. */
export function requireColumn(field: Field): void {
  if (field.kind === 'text') {
    throw illegalArgument(
      `Fielddata is disabled on [${field.name}]. Text fields are not optimised for operations that require per-document field data like aggregations and sorting. Please use a keyword field instead.`,
    )
  }
  if (!field.docValues) {
    throw illegalArgument(
      `Can't load fielddata on [${field.name}] because fielddata is unsupported on fields of type [${field.type}]. Use doc values instead.`,
    )
  }
}
