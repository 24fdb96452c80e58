import { illegalArgument, parsingError } from '../../errors.js'
import { describeJson } from '../../json/options.js'
import { readValue } from '../../json/parse.js'
import type { JsonReader } from '../../json/reader.js'
import { isArray, isObject, type Json, RawJson } from '../../json/value.js'
import type { TermsSchema } from '../../segment/field-schema.js'
import { keyedFieldName, keyedTerm } from '../../segment/keyed-fields.js'
import type { ParsedDocument } from '../../segment/parsed-document.js'
import type { KeywordField } from '../field.js'
import {
  changeable,
  flag,
  META,
  nullValue,
  oneOf,
  onlyDefault,
  readInteger,
  readText,
  SIMILARITY,
  type ValuesOf,
} from '../parameters.js'
import { checkNoFormat, checkTermLength, type FieldType, type FieldValues, type ValueMapper } from './field-type.js'
import { IGNORE_ABOVE, keywordSearchAnalyzer } from './keyword.js'

const PARAMETERS = {
  index: flag(true),
  doc_values: flag(true),
  depth_limit: changeable({ read: readInteger, fallback: () => 20 }),
  null_value: nullValue(readText),
  eager_global_ordinals: changeable(flag(false)),
  ignore_above: IGNORE_ABOVE,
  index_options: oneOf(['docs', 'freqs'], 'docs'),
  similarity: SIMILARITY,
  split_queries_on_whitespace: changeable(flag(false)),
  meta: META,
  time_series_dimensions: onlyDefault(null),
}

/** A whole object as one field. Each leaf is a keyword of the field itself, and of the field's name with its key. */
export const flattenedType: FieldType<typeof PARAMETERS> = {
  parameters: PARAMETERS,
  create: (name, values) => new FlattenedMapper(name, values),
}

class FlattenedMapper implements ValueMapper {
  readonly field: KeywordField
  readonly ignoresMalformed = false
  private readonly keyedSchema: TermsSchema

  constructor(
    name: string,
    private readonly values: ValuesOf<typeof PARAMETERS>,
  ) {
    const { index: indexed, doc_values: docValues, index_options: detail } = values
    const schema = { name, analyzer: undefined, detail, norms: false, ordinals: docValues, positionGap: 0 }
    const analyzer = keywordSearchAnalyzer(undefined, false)
    const searchAnalyzer = keywordSearchAnalyzer(undefined, values.split_queries_on_whitespace)
    this.field = {
      kind: 'keyword',
      name,
      type: 'flattened',
      indexed,
      docValues,
      stored: false,
      schema,
      analyzer,
      searchAnalyzer,
    }
    this.keyedSchema = { ...schema, name: keyedFieldName(name), ordinals: false }
  }

  indexWhole(reader: JsonReader, into: ParsedDocument): undefined {
    for (const object of itemsOf(readValue(reader, 'verbatim'))) {
      if (!isObject(object)) throw parsingError(`A flattened field takes an object, not ${describeJson(object)}`)
      if (this.field.indexed || this.field.docValues) this.addLeaves(object, undefined, 0, into)
    }
  }

  indexUnder(key: string, reader: JsonReader, into: ParsedDocument): void {
    const json = readValue(reader, 'verbatim')
    if (this.field.indexed || this.field.docValues) this.addLeaves(json, key, key.split('.').length, into)
  }

  index(): never {
    throw illegalArgument(`Field [${this.field.name}] of type [flattened] cannot take its value from another field`)
  }

  fetch(): undefined {}

  /** Elasticsearch leaves out the values that were not indexed, but only those at the top of an object. */
  wholeFetcher(format: string | undefined): (json: Json, ignored: Json[]) => Json[] {
    checkNoFormat(this.field, format)
    const isKept = (value: Json) => typeof value !== 'string' || value.length <= this.values.ignore_above
    return (json, ignored) =>
      itemsOf(json).flatMap((object) => {
        const entries = Object.entries(object ?? {}).flatMap(([key, value]) => {
          const kept = itemsOf(value).filter(isKept)
          return kept.length === 0 ? [] : [[key, kept.length === 1 ? kept[0] : kept]]
        })
        if (entries.length === 0) ignored.push(object)
        return entries.length === 0 ? [] : Object.fromEntries(entries)
      })
  }

  subField(key: string): FieldValues {
    const name = `${this.field.name}.${key}`
    const field = { ...this.field, name, schema: { ...this.field.schema, name }, isKeyed: true }
    const wholeFetcher = (format: string | undefined) => {
      checkNoFormat(field, format)
      return itemsOf
    }
    return { field, fetch: (value) => value ?? undefined, wholeFetcher }
  }

  private addLeaves(json: Json, key: string | undefined, depth: number, into: ParsedDocument): void {
    const { field, values } = this
    if (isArray(json)) {
      for (const item of json) this.addLeaves(item, key, depth, into)
    } else if (isObject(json)) {
      if (depth >= values.depth_limit)
        throw illegalArgument(
          `The provided [flattened] field [${field.name}] exceeds the maximum depth limit of [${values.depth_limit}].`,
        )
      for (const name in json)
        this.addLeaves(json[name] ?? null, key === undefined ? name : `${key}.${name}`, depth + 1, into)
    } else {
      const text = json instanceof RawJson ? json.text : (json?.toString() ?? values.null_value)
      if (text === undefined || text.length > values.ignore_above) return
      const term = keyedTerm(key ?? '', text)
      checkTermLength(field.name, Buffer.byteLength(term))
      into.addString(field.schema, text)
      into.addString(this.keyedSchema, term)
    }
  }
}

function itemsOf(json: Json): Json[] {
  if (isArray(json)) return json.flatMap(itemsOf)
  return json === null ? [] : [json]
}
