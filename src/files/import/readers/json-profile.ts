import type { FieldProfile } from '../mapping/field-profile.js'
import { type Kind, NUMBER_KINDS } from '../values/kinds.js'

/** Deeper than this the server refuses the record, and says so. */
const DEEPEST = 18
const NEEDS_NO_QUOTES: ReadonlySet<Kind> = new Set([...NUMBER_KINDS, 'boolean'])
const BEYOND_LONG = 2 ** 63
const LONG_DIGITS = /[:,[\s]-?\d{20,}[\s,\]}]/

/** Adds a parsed value to its field. `text` is the JSON that it is part of. */
export function profileJson(value: unknown, field: FieldProfile, line: number, text: string, depth = 0): void {
  if (typeof value === 'string') {
    const kind = field.seeText(value, line)
    if (!field.quoted && NEEDS_NO_QUOTES.has(kind)) field.quoted = { example: value, line }
  } else if (typeof value === 'number') {
    if (Math.abs(value) > BEYOND_LONG && LONG_DIGITS.test(text)) field.see('code', value, line)
    else field.seeNumber(value, line)
  } else if (typeof value === 'bigint') {
    field.seeText(String(value), line)
  } else if (typeof value === 'boolean') {
    field.see('boolean', value ? 'true' : 'false', line)
  } else if (value === null || depth > DEEPEST) {
    return
  } else if (Array.isArray(value)) {
    for (const element of value) profileJson(element, field, line, text, depth + 1)
  } else {
    field.see('object', '{…}', line)
    const object = value as Record<string, unknown>
    for (const name in object) profileJson(object[name], field.child(name), line, text, depth + 1)
  }
}
