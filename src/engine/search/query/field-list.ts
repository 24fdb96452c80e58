import { EngineError } from '../../errors.js'
import type { SearchContext } from '../context.js'

/** A pattern does not pick fields of these types. */
const NO_TEXT_TYPES = new Set(['dense_vector', 'geo_point', 'binary'])

/** Field names or patterns, each with its boost. */
export type FieldBoosts = ReadonlyMap<string, number>

/** Reads names such as `title^2` and `*_name`. */
export function parseFieldBoosts(entries: readonly string[]): FieldBoosts {
  const fields = new Map<string, number>()
  for (const entry of entries) {
    const caret = entry.indexOf('^')
    const boost = caret < 0 ? 1 : Number(entry.slice(caret + 1) || Number.NaN)
    if (!(boost >= 0))
      throw new EngineError('number_format_exception', `The boost in [${entry}] is not a number from 0 up`)
    fields.set(caret < 0 ? entry : entry.slice(0, caret), Math.fround(boost))
  }
  return fields
}

/** The fields that a query searches when it names none. */
export function defaultFields(context: SearchContext): FieldBoosts {
  const setting = context.target.setting('index.query.default_field') ?? '*'
  return parseFieldBoosts(setting.split(',').map((entry) => entry.trim()))
}

/** Expands the patterns, and drops what is not mapped. A field that is named twice, if only by an alias, has its boosts multiplied. */
export function resolveFields(context: SearchContext, patterns: FieldBoosts): FieldBoosts {
  const resolved = new Map<string, number>()
  for (const [pattern, boost] of patterns) {
    for (const name of namesMatching(context, pattern))
      resolved.set(name, Math.fround((resolved.get(name) ?? 1) * boost))
  }
  return resolved
}

function namesMatching(context: SearchContext, pattern: string): string[] {
  if (pattern.includes('*'))
    return context.mapping
      .namedFields(pattern)
      .map(([, field]) => field)
      .filter((field) => !NO_TEXT_TYPES.has(field.type) && (field.indexed || field.docValues))
      .map((field) => field.name)
  return pattern === '_id' || pattern === '_index' || context.field(pattern) ? [pattern] : []
}
