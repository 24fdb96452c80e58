import { builtInAnalyzer } from '../../analysis/registry.js'
import { illegalArgument } from '../../errors.js'
import type { Json, Scalar } from '../../json/value.js'
import type { ParsedDocument } from '../../segment/parsed-document.js'
import type { MappingContext } from '../context.js'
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
import { checkTermLength, type FieldType, markIgnored, storageOf, type ValueMapper } from './field-type.js'

const PARAMETERS = {
  ...STORAGE,
  null_value: nullValue(readText),
  eager_global_ordinals: changeable(flag(false)),
  ignore_above: changeable({ read: readIgnoreAbove, fallback: defaultIgnoreAbove }),
  index_options: oneOf(['docs', 'freqs'], 'docs'),
  norms: norms(false),
  similarity: SIMILARITY,
  normalizer: onlyDefault(null),
  split_queries_on_whitespace: onlyDefault(false),
  ...SCRIPTING,
  meta: META,
  time_series_dimension: onlyDefault(false),
}

export const keywordType: FieldType<typeof PARAMETERS> = {
  parameters: PARAMETERS,
  create: (name, values) => new KeywordMapper(name, values),
}

/** A keyword that the engine fills in itself, such as `_routing`. */
export function metadataKeyword(name: string, docValues: boolean): KeywordField {
  const schema = {
    name,
    analyzer: undefined,
    detail: 'docs',
    norms: false,
    ordinals: docValues,
    positionGap: 0,
  } as const
  const storage = { indexed: true, docValues, stored: false }
  return { kind: 'keyword', name, type: name, ...storage, schema, searchAnalyzer: builtInAnalyzer('keyword') }
}

class KeywordMapper implements ValueMapper {
  readonly field: KeywordField
  readonly ignoresMalformed = false
  private readonly ignoreAbove: number
  private readonly nullValue: string | undefined

  constructor(name: string, values: ValuesOf<typeof PARAMETERS>) {
    const { index_options: detail, doc_values: ordinals } = values
    const schema = { name, analyzer: undefined, detail, norms: values.norms, ordinals, positionGap: 0 }
    const searchAnalyzer = builtInAnalyzer('keyword')
    this.field = { kind: 'keyword', name, type: 'keyword', ...storageOf(values), schema, searchAnalyzer }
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
    return text !== undefined && text.length <= this.ignoreAbove ? text : undefined
  }

  private indexBytes(bytes: Buffer, start: number, end: number, into: ParsedDocument): void {
    const { field, ignoreAbove } = this
    if (!field.indexed && !field.docValues && !field.stored) return
    if (end - start > ignoreAbove && hasMoreUnits(bytes, start, end, ignoreAbove)) {
      markIgnored(field.name, into)
      return
    }
    checkTermLength(field.name, end - start)
    if (field.indexed || field.docValues) into.addBytes(field.schema, bytes, start, end)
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
