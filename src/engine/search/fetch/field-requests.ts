import { illegalArgument } from '../../errors.js'
import { Options } from '../../json/options.js'
import { isScalar, type Json } from '../../json/value.js'
import { limitPatterns } from '../../mapping/pattern-limit.js'

/** One entry of `fields` or `docvalue_fields`. */
export interface FieldRequest {
  readonly pattern: string
  readonly format: string | undefined
  readonly includesUnmapped: boolean
}

export function readFieldRequests(options: Options, key: string): FieldRequest[] {
  return limitPatterns(key, options.array(key) ?? []).map(parseFieldRequest)
}

export function parseFieldRequest(json: Json): FieldRequest {
  const entry = isScalar(json) ? { field: json } : json
  const options = new Options(entry, 'A field to fetch', 'x_content_parse_exception')
  const format = options.nullableScalar('format')?.toString()
  const includesUnmapped = options.boolean('include_unmapped') ?? false
  const pattern = options.string('field')
  options.finish()
  if (pattern === undefined) throw illegalArgument(`${options.owner} requires [field]`)
  return { pattern, format, includesUnmapped }
}
