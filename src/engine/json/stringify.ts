import { isArray, type Json, RawJson } from './value.js'

const PLAIN_LENGTH = 32
const MAX_SPELT_KEYS = 1024

/** A reply has few distinct keys, each many times over. These have a comma before them and a colon after. */
const speltKeys = new Map<string, string>()

/** Like `JSON.stringify`, but bigints stay exact, raw text is spliced in, and infinities are named as Java names them. */
export function stringifyJson(value: Json): string {
  if (typeof value === 'string') return quote(value)
  if (typeof value === 'number') return Number.isFinite(value) ? `${value}` : `"${value}"`
  if (typeof value !== 'object' || value === null) return `${value}`
  if (value instanceof RawJson) return value.text

  let text = ''
  if (isArray(value)) {
    for (const item of value) text += (text === '' ? '[' : ',') + stringifyJson(item)
    return text === '' ? '[]' : `${text}]`
  }
  for (const key in value) {
    const member = value[key]
    if (member !== undefined) text += (text === '' ? `{${quote(key)}:` : spellKey(key)) + stringifyJson(member)
  }
  return text === '' ? '{}' : `${text}}`
}

function spellKey(key: string): string {
  let spelt = speltKeys.get(key)
  if (spelt === undefined) {
    spelt = `,${quote(key)}:`
    if (speltKeys.size === MAX_SPELT_KEYS) speltKeys.clear()
    if (key.length <= PLAIN_LENGTH) speltKeys.set(key, spelt)
  }
  return spelt
}

/** Looking through a short string costs less than a call of `JSON.stringify`. */
function quote(text: string): string {
  if (text.length > PLAIN_LENGTH) return JSON.stringify(text)
  for (let place = 0; place < text.length; place++) {
    const unit = text.charCodeAt(place)
    if (unit < 0x20 || unit === 0x22 || unit === 0x5c || unit >= 0xd800) return JSON.stringify(text)
  }
  return `"${text}"`
}
