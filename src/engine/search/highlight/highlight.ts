import { unsupported } from '../../errors.js'
import type { Json, JsonObject } from '../../json/value.js'
import type { SearchContext } from '../context.js'
import type { Weight } from '../weight/weight.js'

export interface Highlight {
  /** Called once for each index with hits. The result takes a source parsed with `verbatim` numbers. */
  prepare(context: SearchContext, weight: Weight): (source: JsonObject) => JsonObject | undefined
}

export function parseHighlight(_json: Json): Highlight {
  throw unsupported('[highlight]')
}
