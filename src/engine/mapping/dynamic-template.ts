import { JavaRegex } from '../analysis/java-regex.js'
import { EngineError, illegalArgument } from '../errors.js'
import { describeJson, Options } from '../json/options.js'
import { stringifyJson } from '../json/stringify.js'
import { isArray, isObject, type Json, type JsonObject } from '../json/value.js'
import { type MappingContext, mappingError } from './context.js'
import { matchesGlob } from './glob.js'
import { parseMapper } from './object-mapper.js'

/** What a document's value is taken for, and the field type that it gets when nothing says otherwise. */
const DEFAULT_TYPES = {
  object: 'object',
  string: 'text',
  long: 'long',
  double: 'float',
  boolean: 'boolean',
  date: 'date',
  binary: 'binary',
}

export type DetectedType = keyof typeof DEFAULT_TYPES

const DETECTED_TYPES = Object.keys(DEFAULT_TYPES) as DetectedType[]
const NAME_KEYS = ['match', 'path_match', 'unmatch', 'path_unmatch'] as const
const OBJECT_KEYS = new Set(['type', 'dynamic', 'enabled', 'properties', 'subobjects'])

type NameTest = (name: string) => boolean

/** A rule for how the new fields of some names or types are mapped. */
export class DynamicTemplate {
  /** As `GET _mapping` shows it. */
  readonly json: JsonObject
  private readonly mapping: JsonObject
  private readonly types: readonly DetectedType[]
  private readonly tests: Record<(typeof NAME_KEYS)[number], NameTest | undefined>

  private constructor(
    private readonly name: string,
    json: Json | undefined,
  ) {
    const options = new Options(json, `dynamic template [${name}]`, 'mapper_parsing_exception')
    options.refuse('runtime')
    const shown: Record<string, Json | undefined> = {}
    const read = (key: string): string[] => {
      const values = options.strings(key) ?? []
      if (values.length > 0) shown[key] = values.length === 1 ? values[0] : values
      return values
    }
    const patterns = NAME_KEYS.map(read)
    const [wanted, unwanted] = ['match_mapping_type', 'unmatch_mapping_type'].map((key) => readTypes(read(key)))
    const syntax = options.choice('match_pattern', ['simple', 'regex'])
    this.mapping = options.object('mapping') ?? options.missing('mapping')
    options.finish()
    this.json = { [name]: { ...shown, match_pattern: syntax, mapping: this.mapping } }

    const [match, pathMatch, unmatch, pathUnmatch] = patterns.map((list) => nameTest(list, syntax === 'regex'))
    this.tests = { match, path_match: pathMatch, unmatch, path_unmatch: pathUnmatch }
    // With no condition at all, a template applies only where a request names it.
    const takesAny = wanted.length === 0 && (match || pathMatch || unwanted.length > 0)
    this.types = (takesAny ? DETECTED_TYPES : wanted).filter((type) => !unwanted.includes(type))
  }

  static parseAll(json: Json): DynamicTemplate[] {
    if (!isArray(json))
      throw mappingError(`[dynamic_templates] takes an array of named objects, not ${describeJson(json)}`)
    return json.map((entry) => {
      const [only, second] = isObject(entry) ? Object.entries(entry) : []
      if (!only || second) throw mappingError('A dynamic template must be defined with a name')
      return new DynamicTemplate(...only)
    })
  }

  matches(key: string, path: string, type: DetectedType): boolean {
    const { match, path_match, unmatch, path_unmatch } = this.tests
    const isWanted = (match?.(key) ?? true) && (path_match?.(path) ?? true)
    return this.types.includes(type) && isWanted && !unmatch?.(key) && !path_unmatch?.(path)
  }

  /** A template that takes every type may hold parameters that only a field has. An object passes over them. */
  definitionFor(key: string, type: DetectedType): JsonObject {
    const definition = this.filledFor(key, type)
    if (definition.type !== 'object') return definition
    return Object.fromEntries(Object.entries(definition).filter(([name]) => OBJECT_KEYS.has(name)))
  }

  private filledFor(key: string, type: DetectedType): JsonObject {
    const fill = (text: string) =>
      text.replace(/\{(name|dynamic_type|dynamicType)\}/g, (_whole, word) =>
        word === 'name' ? key : DEFAULT_TYPES[type],
      )
    return { type: DEFAULT_TYPES[type], ...(filledIn(this.mapping, fill) as JsonObject) }
  }

  /** Its mapping must suit at least one of the types that it takes. One that depends on the name cannot be tried. */
  check(context: MappingContext): void {
    if (stringifyJson(this.mapping).includes('{name}')) return
    let failure: EngineError | undefined
    for (const type of this.types) {
      try {
        parseMapper('field', 'field', this.filledFor('field', type), context)
        return
      } catch (error) {
        if (!(error instanceof EngineError)) throw error
        failure = error
      }
    }
    if (failure) throw mappingError(`dynamic template [${this.name}] has invalid content: ${failure.message}`, failure)
  }
}

function readTypes(names: readonly string[]): DetectedType[] {
  return names.flatMap((name) => {
    const types = DETECTED_TYPES.filter((type) => name === '*' || type === name)
    if (types.length > 0) return types
    throw illegalArgument(`No field type matched on [${name}], possible values are [${DETECTED_TYPES.join(', ')}]`)
  })
}

function nameTest(patterns: readonly string[], areRegexes: boolean): NameTest | undefined {
  if (patterns.length === 0) return undefined
  if (!areRegexes) return (name) => patterns.some((pattern) => matchesGlob(pattern, name))
  const regexes = patterns.map((pattern) => new JavaRegex(pattern))
  return (name) => regexes.some((regex) => regex.matcher(name).matches())
}

function filledIn(json: Json, fill: (text: string) => string): Json {
  if (isArray(json)) return json.map((item) => filledIn(item, fill))
  if (!isObject(json)) return typeof json === 'string' ? fill(json) : json
  return Object.fromEntries(Object.entries(json).map(([key, value]) => [fill(key), filledIn(value ?? null, fill)]))
}
