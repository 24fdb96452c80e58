import type { Analyzer } from '../../analysis/analyzer.js'
import { ChainAnalyzer } from '../../analysis/chain-analyzer.js'
import { builtInAnalyzer } from '../../analysis/registry.js'
import { illegalArgument } from '../../errors.js'
import type { Json, Scalar } from '../../json/value.js'
import type { ParsedDocument } from '../../segment/parsed-document.js'
import { type MappingContext, mappingError } from '../context.js'
import type { DocumentValue } from '../document/document-value.js'
import type { KeywordField } from '../field.js'
import {
  changeable,
  flag,
  META,
  norms,
  nullValue,
  oneOf,
  onlyDefault,
  readInteger,
  readText,
  SCRIPTING,
  SIMILARITY,
  STORAGE,
  type ValuesOf,
} from '../parameters.js'
import {
  checkTermLength,
  type FieldType,
  keepsValues,
  markIgnored,
  storageOf,
  type ValueMapper,
  wholeValueSchema,
} from './field-type.js'

export const IGNORE_ABOVE = changeable({ read: readIgnoreAbove, fallback: defaultIgnoreAbove })

const PARAMETERS = {
  ...STORAGE,
  null_value: nullValue(readText),
  eager_global_ordinals: changeable(flag(false)),
  ignore_above: IGNORE_ABOVE,
  index_options: oneOf(['docs', 'freqs'], 'docs'),
  norms: norms(false),
  similarity: SIMILARITY,
  normalizer: nullValue(readText),
  split_queries_on_whitespace: changeable(flag(false)),
  ...SCRIPTING,
  meta: META,
  time_series_dimension: onlyDefault(false),
}

export const keywordType: FieldType<typeof PARAMETERS> = {
  parameters: PARAMETERS,
  create: (name, values, context) => new KeywordMapper(name, values, context),
}

/** A keyword that the engine fills in itself, such as `_routing`. */
export function metadataKeyword(name: string, docValues: boolean): KeywordField {
  const schema = wholeValueSchema(name, docValues)
  const storage = { indexed: true, docValues, stored: false }
  const analyzer = builtInAnalyzer('keyword')
  return { kind: 'keyword', name, type: name, ...storage, schema, analyzer, searchAnalyzer: analyzer }
}

export function keywordSearchAnalyzer(normalizer: Analyzer | undefined, splitsOnWhitespace: boolean): Analyzer {
  const whole = normalizer ?? builtInAnalyzer('keyword')
  if (!splitsOnWhitespace) return whole
  return new ChainAnalyzer(whole.name, { ...whole.parts, tokenizer: builtInAnalyzer('whitespace').parts.tokenizer })
}

class KeywordMapper implements ValueMapper {
  readonly field: KeywordField
  readonly ignoresMalformed = false
  private readonly ignoreAbove: number
  private readonly nullValue: string | undefined
  private readonly normalizer: Analyzer | undefined

  constructor(name: string, values: ValuesOf<typeof PARAMETERS>, { analyzers }: MappingContext) {
    const { index_options: detail, doc_values: ordinals } = values
    const schema = { name, analyzer: undefined, detail, norms: values.norms, ordinals, positionGap: 0 }
    this.normalizer = values.normalizer === undefined ? undefined : analyzers.normalizer(values.normalizer)
    if (values.normalizer !== undefined && !this.normalizer)
      throw mappingError(`normalizer [${values.normalizer}] not found for field [${name}]`)
    const analyzer = keywordSearchAnalyzer(this.normalizer, false)
    const searchAnalyzer = keywordSearchAnalyzer(this.normalizer, values.split_queries_on_whitespace)
    this.field = { kind: 'keyword', name, type: 'keyword', ...storageOf(values), schema, analyzer, searchAnalyzer }
    this.ignoreAbove = values.ignore_above
    this.nullValue = values.null_value
  }

  index(value: DocumentValue, into: ParsedDocument): void {
    if (value.kind !== 'null') {
      this.indexBytes(value.bytes, value.start, value.end, into)
    } else if (this.nullValue !== undefined) {
      const bytes = Buffer.from(this.nullValue)
      this.indexBytes(bytes, 0, bytes.length, into)
    }
  }

  fetch(value: Scalar | null): Scalar | undefined {
    const text = value?.toString() ?? this.nullValue
    return text !== undefined && text.length <= this.ignoreAbove
      ? (this.normalizer?.normalize(text) ?? text)
      : undefined
  }

  private indexBytes(bytes: Buffer, start: number, end: number, into: ParsedDocument): void {
    const { field, ignoreAbove } = this
    if (!keepsValues(field)) return
    if (end - start > ignoreAbove && hasMoreUnits(bytes, start, end, ignoreAbove)) {
      markIgnored(field.name, into)
      return
    }
    if (this.normalizer) {
      const normalized = Buffer.from(this.normalizer.normalize(bytes.toString('utf8', start, end)))
      this.addTerm(normalized, 0, normalized.length, into)
    } else {
      this.addTerm(bytes, start, end, into)
    }
  }

  private addTerm(bytes: Buffer, start: number, end: number, into: ParsedDocument): void {
    const { field } = this
    checkTermLength(field.name, end - start)
    into.addBytes(field.schema, bytes, start, end)
  }
}

/** `ignore_above` counts UTF-16 units, as Java's strings do. */
function hasMoreUnits(bytes: Buffer, start: number, end: number, limit: number): boolean {
  let units = 0
  for (let place = start; place < end && units <= limit; place++) {
    if ((bytes[place] & 0xc0) !== 0x80) units += bytes[place] >= 0xf0 ? 2 : 1
  }
  return units > limit
}

function readIgnoreAbove(json: Json): number {
  const limit = readInteger(json)
  if (limit < 0) throw illegalArgument(`[ignore_above] must be positive, got [${limit}]`)
  return limit
}

function defaultIgnoreAbove(context: MappingContext): number {
  return Number(context.setting('index.mapping.ignore_above') ?? 2 ** 31 - 1)
}
