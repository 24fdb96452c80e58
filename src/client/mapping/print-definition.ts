import { exactJson, isRecord } from '../../protocol/json.js'
import { printable } from '../../protocol/printable.js'
import type { FieldMapping, IndexDescription } from '../../protocol/replies.js'
import { field } from './field.js'

type Properties = Readonly<Record<string, FieldMapping>>

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/
/** The builders' options that `field` has types for. A mapping with any other is printed as `field.raw`. */
const TYPED_OPTIONS = new Set(
  `fields copy_to index store meta doc_values null_value ignore_malformed analyzer search_analyzer search_quote_analyzer
   norms index_options term_vector position_increment_gap similarity ignore_above normalizer coerce format locale dims
   element_type scaling_factor depth_limit max_shingle_size preserve_separators preserve_position_increments
   max_input_length dynamic enabled properties path`.split(/\s+/),
)

/**
 * TypeScript that defines an existing index. A mapping does not say which fields are lists, are optional or need all
 * 64 bits, so that is read from the sample of documents.
 */
export function printDefinition(name: string, index: IndexDescription, sample: readonly unknown[]): string {
  const { properties = {}, _meta, ...rest } = index.mappings
  const { analysis } = index.settings.index
  const options = {
    ...(analysis !== undefined && { settings: { analysis } }),
    ...(Object.keys(rest).length > 0 && { mappings: withBooleans(rest) }),
  }
  const parts = [literal(name), printFields(properties, sample, '')]
  if (Object.keys(options).length > 0) parts.push(literal(options))
  return `import { defineIndex, field } from 'limber-search'\n\nexport const ${variableFor(name)} = defineIndex(${parts.join(', ')})\n`
}

function printFields(properties: Properties, parents: readonly unknown[], indent: string): string {
  const lines = Object.entries(properties).map(([name, mapping]) => {
    const values = parents.filter(isRecord).map((parent) => (Object.hasOwn(parent, name) ? parent[name] : undefined))
    const call = printCall(mapping, values.flat(), `${indent}  `)
    return `${indent}  ${key(name)}: ${call}${traitsOf(mapping, values)},\n`
  })
  return lines.length === 0 ? '{}' : `{\n${lines.join('')}${indent}}`
}

function printCall(mapping: FieldMapping, values: readonly unknown[], indent: string): string {
  const { type = 'object', properties, fields, ...options } = mapping
  const builder = type.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase())
  const typed = Object.hasOwn(field, builder) && Object.keys(options).every((option) => TYPED_OPTIONS.has(option))
  if (!typed || (type === 'object' && !properties)) return `field.raw(${literal({ type, ...mapping })})`
  if (type === 'alias') return `field.alias(${literal(options.path)})`
  // The server adds tuning defaults that differ between its versions.
  const kept = type === 'dense_vector' ? { ...options, index_options: undefined } : options

  const members = membersOf(withBooleans(kept))
  const multiFields = Object.entries(fields ?? {}).map(([name, one]) => `${key(name)}: ${printCall(one, [], indent)}`)
  if (multiFields.length > 0) members.push(`fields: { ${multiFields.join(', ')} }`)
  const parts = members.length > 0 ? [`{ ${members.join(', ')} }`] : []
  if (type === 'object' || type === 'nested') parts.unshift(printFields(properties ?? {}, values, indent))
  const exact = type === 'long' && values.some((value) => typeof value === 'bigint')
  return `field.${exact ? 'bigint' : builder}(${parts.join(', ')})`
}

function traitsOf({ type }: FieldMapping, values: readonly unknown[]): string {
  if (type === 'alias') return ''
  const isList = type !== 'dense_vector' && type !== 'geo_point' && values.some(Array.isArray)
  const numericDates = type === 'date' && values.flat().some((value) => typeof value === 'number')
  return [
    numericDates ? '.as<string | number>()' : '',
    isList ? '.array()' : '',
    values.includes(null) ? '.nullable()' : '',
    values.includes(undefined) ? '.optional()' : '',
  ].join('')
}

/** The server returns `dynamic` as a string. */
function withBooleans(options: Record<string, unknown>): Record<string, unknown> {
  const { dynamic } = options
  return dynamic === 'true' || dynamic === 'false' ? { ...options, dynamic: dynamic === 'true' } : options
}

function literal(value: unknown): string {
  if (typeof value === 'string') return `'${printable(value.replace(/[\\']/g, '\\$&'))}'`
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`
  if (!isRecord(value)) return exactJson.stringify(value)
  return Object.keys(value).length === 0 ? '{}' : `{ ${membersOf(value).join(', ')} }`
}

function membersOf(object: Record<string, unknown>): string[] {
  return Object.entries(object).flatMap(([name, value]) =>
    value === undefined ? [] : `${key(name)}: ${literal(value)}`,
  )
}

function key(name: string): string {
  if (name === '__proto__') return "['__proto__']"
  return IDENTIFIER.test(name) ? name : literal(name)
}

/** The suffix keeps it from being a reserved word or one of the imports. */
function variableFor(name: string): string {
  const camel = name.replace(/[^A-Za-z\d]+(.?)/g, (_, letter: string) => letter.replace(/\W/, '').toUpperCase())
  return /^[A-Za-z]/.test(camel) ? `${camel}Index` : `index${camel}`
}
