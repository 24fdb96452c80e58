import { isArray, type Json, RawJson } from './value.js'

/** Like `JSON.stringify`, but bigints stay exact, raw text is spliced in, and infinities are named as Java names them. */
export function stringifyJson(value: Json): string {
  switch (typeof value) {
    case 'string':
      return JSON.stringify(value)
    case 'number':
      return Number.isFinite(value) ? String(value) : `"${value}"`
    case 'bigint':
    case 'boolean':
      return String(value)
  }
  if (value === null) return 'null'
  if (value instanceof RawJson) return value.text

  let members = ''
  let separator = ''
  if (isArray(value)) {
    for (const item of value) {
      members += separator + stringifyJson(item)
      separator = ','
    }
    return `[${members}]`
  }
  for (const key in value) {
    const member = value[key]
    if (member === undefined) continue
    members += `${separator}${JSON.stringify(key)}:${stringifyJson(member)}`
    separator = ','
  }
  return `{${members}}`
}
