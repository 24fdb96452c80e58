import { stringifyJson } from '../json/stringify.js'
import { isArray, isObject, type Json } from '../json/value.js'

/** Keys that YAML would read as anything but that text are quoted. */
const PLAIN_KEY = /^(?!(y|n|yes|no|on|off|true|false|null)$)[a-z_][\w.-]*$/i

/** A reply in YAML, laid out as Elasticsearch lays it out. Every string is quoted as in JSON, which YAML takes as it is. */
export function toYaml(json: Json): string {
  return `---\n${linesOf(json).join('\n')}\n`
}

function linesOf(json: Json): string[] {
  if (isArray(json) && json.length > 0)
    return json.flatMap((item) => linesOf(item).map((line, place) => (place === 0 ? '- ' : '  ') + line))
  if (!isObject(json) || Object.keys(json).length === 0) return [quote(json)]
  return Object.entries(json).flatMap(([key, value = null]) => {
    const label = `${PLAIN_KEY.test(key) ? key : quote(key)}:`
    const lines = linesOf(value)
    if (isArray(value) && value.length > 0) return [label, ...lines]
    return isObject(value) && Object.keys(value).length > 0
      ? [label, ...lines.map((line) => `  ${line}`)]
      : [`${label} ${lines[0]}`]
  })
}

/** JSON lets these stand in a string, and YAML takes them for line breaks or refuses them. */
function quote(json: Json): string {
  return stringifyJson(json).replace(
    /[\x7f-\x9f\u2028\u2029\ufffe\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}
