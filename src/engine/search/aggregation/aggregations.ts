import { unsupported } from '../../errors.js'
import type { Json } from '../../json/value.js'
import type { Aggregations } from './contract.js'

export function parseAggregations(_json: Json): Aggregations {
  throw unsupported('[aggregations]')
}
