import { emptyObject, isArray, isObject, type Json, type JsonObject } from '../json/value.js'
import { matchesGlob } from './glob.js'

/** Matches each value's whole dotted path, so `*` spans levels. An included object stays even when it is emptied. */
export class WholePathFilter {
  private readonly includes: string[]
  private readonly excludes: string[]

  constructor(includes: readonly string[], excludes: readonly string[]) {
    const withChildren = (pattern: string) => [pattern, `${pattern}.*`]
    this.includes = includes.length > 0 ? includes.flatMap(withChildren) : ['*']
    this.excludes = excludes.flatMap(withChildren)
  }

  apply(object: JsonObject, prefix = ''): JsonObject {
    const kept = emptyObject()
    for (const [key, value] of Object.entries(object)) {
      const path = prefix + key
      if (value === undefined || this.excludes.some((pattern) => matchesGlob(pattern, path))) continue
      const included = this.includes.some((pattern) => matchesGlob(pattern, path))
      const untouched = included && !this.excludes.some((pattern) => mayMatchBelow(pattern, `${path}.`))
      const filtered = untouched ? value : this.filterValue(value, path, included)
      if (included || hasContent(filtered)) kept[key] = filtered as Json
    }
    return kept
  }

  private filterValue(value: Json, path: string, included: boolean): Json | undefined {
    if (isObject(value)) return this.apply(value, `${path}.`)
    if (isArray(value)) return value.map((item) => this.filterValue(item, path, included)).filter(hasContent)
    return included ? value : undefined
  }
}

function mayMatchBelow(pattern: string, prefix: string): boolean {
  const star = pattern.indexOf('*')
  return pattern.startsWith(prefix) || (star >= 0 && prefix.startsWith(pattern.slice(0, star)))
}

function hasContent(value: Json | undefined): value is Json {
  if (isArray(value)) return value.length > 0
  return isObject(value) ? Object.keys(value).length > 0 : value !== undefined
}
