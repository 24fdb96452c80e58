import { parsingError } from '../errors.js'
import { describeJson } from '../json/options.js'
import { parseJson } from '../json/parse.js'
import { stringifyJson } from '../json/stringify.js'
import { asList, isObject, type Json, type JsonObject, RawJson } from '../json/value.js'
import { matchesGlob } from './glob.js'
import type { Mapping } from './mapping.js'
import { PathFilter } from './path-filter.js'
import { limitPatterns } from './pattern-limit.js'
import { WholePathFilter } from './whole-path-filter.js'

/** Which parts of a document's `_source` a reply shows. */
export class SourceFilter {
  static readonly ALL = new SourceFilter(true, [], [])
  static readonly NONE = new SourceFilter(false, [], [])
  private filter: { apply(source: JsonObject): Json } | undefined

  private constructor(
    readonly enabled: boolean,
    private readonly includes: readonly string[],
    private readonly excludes: readonly string[],
    private readonly excludesVectors = false,
  ) {
    // Elasticsearch has two filters that differ in small ways, and this is how it chooses between them.
    if (excludes.some((pattern) => pattern.includes('*'))) this.filter = new WholePathFilter(includes, excludes)
    else if (includes.length + excludes.length > 0) this.filter = new PathFilter(includes, excludes, true)
  }

  /** Takes a boolean, one pattern, a list of patterns, or an object of `includes` and `excludes`. Absent means all. */
  static parse(json: Json | undefined): SourceFilter {
    if (json === undefined || json === true) return SourceFilter.ALL
    if (json === false) return SourceFilter.NONE
    if (!isObject(json)) return new SourceFilter(true, readPatterns(json), [])
    let includes: string[] = []
    let excludes: string[] = []
    let excludesVectors = false
    for (const [key, value] of Object.entries(json)) {
      if (value === undefined) continue
      if (key === 'includes' || key === 'include') includes = readPatterns(value)
      else if (key === 'excludes' || key === 'exclude') excludes = readPatterns(value)
      else if (key === 'exclude_vectors' && typeof value === 'boolean') excludesVectors = value
      else throw parsingError(`[_source] does not support [${key}]`)
    }
    return new SourceFilter(true, includes, excludes, excludesVectors)
  }

  /** The filter as it applies to one index's documents. A vector that `includes` picks is not excluded. */
  forMapping(mapping: Mapping): SourceFilter {
    const { keptSource } = mapping
    if (!this.enabled || (!keptSource.filter && !this.excludesVectors)) return this
    const vectors = (this.excludesVectors ? mapping.fields('*') : []).filter(
      ({ kind, name }) =>
        kind === 'vector' &&
        !this.includes.some((pattern) => matchesGlob(pattern, name) || matchesGlob(`${pattern}.*`, name)),
    )
    const combined = new SourceFilter(true, this.includes, [...this.excludes, ...vectors.map(({ name }) => name)])
    const own = combined.filter
    combined.filter = { apply: (source) => own?.apply(keptSource.select(source)) ?? keptSource.select(source) }
    return combined
  }

  select(source: JsonObject): JsonObject {
    return (this.filter?.apply(source) ?? source) as JsonObject
  }

  /** For a nested hit, which Elasticsearch always gives to the filter in which `*` spans levels. */
  selectByWholePaths(source: JsonObject): JsonObject {
    return new WholePathFilter(this.includes, this.excludes).apply(source)
  }

  /** The same bytes when nothing is filtered out. */
  selectBytes(source: Buffer): Buffer {
    return this.filter ? Buffer.from(stringifyJson(this.apply(source) ?? {})) : source
  }

  /** The bytes as they were sent when nothing is filtered out, and `undefined` when no source is wanted. */
  apply(source: Buffer): Json | undefined {
    if (!this.enabled) return undefined
    if (this.filter) return this.filter.apply(parseJson(source, 'verbatim') as JsonObject)
    const text = source.toString()
    // A document may have comments or a byte-order mark, and a reply may not.
    return mayHaveExtras(text) ? parseJson(source, 'verbatim') : new RawJson(text)
  }
}

function mayHaveExtras(text: string): boolean {
  if (text.charCodeAt(0) === 0xfeff) return true
  // `://` is common in strings, and a comment can follow a colon only after a key's closing quote or a blank.
  return text.includes('/') && /\/\*|(?<!\w:)\/\//.test(text)
}

function readPatterns(json: Json): string[] {
  return limitPatterns('_source', asList(json)).map((pattern) => {
    if (typeof pattern === 'string') return pattern
    throw parsingError(`[_source] takes true, false or names of fields, not ${describeJson(pattern)}`)
  })
}
