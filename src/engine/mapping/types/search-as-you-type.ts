import type { Analyzer } from '../../analysis/analyzer.js'
import { ChainAnalyzer } from '../../analysis/chain-analyzer.js'
import { ngramFilter } from '../../analysis/filters/ngram.js'
import { fixedShingleFilter } from '../../analysis/filters/shingle.js'
import type { TokenFilter } from '../../analysis/parts.js'
import type { Json } from '../../json/value.js'
import { mappingError } from '../context.js'
import type { TextField } from '../field.js'
import { readInteger } from '../parameters.js'
import type { FieldType } from './field-type.js'
import { TEXT_PARAMETERS, textType } from './text.js'

/** In code points. */
export const MAX_INDEXED_PREFIX = 20

const { index, store, doc_values, meta, index_options, term_vector, norms, similarity } = TEXT_PARAMETERS
const { analyzer, search_analyzer, search_quote_analyzer } = TEXT_PARAMETERS

const PARAMETERS = {
  ...{ index, store, doc_values, max_shingle_size: { read: readShingleSize, fallback: () => 3 } },
  ...{ analyzer, search_analyzer, search_quote_analyzer, similarity, index_options, norms, term_vector, meta },
}

/** Text that is also indexed in runs of two words, three words and so on, and as every prefix of the longest runs. */
export const searchAsYouTypeType: FieldType<typeof PARAMETERS> = {
  parameters: PARAMETERS,
  create(name, values, context) {
    const defaults = Object.entries(TEXT_PARAMETERS).map(([key, parameter]) => [key, parameter.fallback(context)])
    const text = textType.create(name, { ...Object.fromEntries(defaults), ...values }, context)
    const plain = { ...(text.field as TextField), type: 'search_as_you_type' }
    const { max_shingle_size: maxSize } = values

    const grams = ngramFilter({ min: 1, max: MAX_INDEXED_PREFIX, fromEdge: true }, true)
    const grammed = subField(plain, '_index_prefix', [fixedShingleFilter(maxSize, true), grams], maxSize)
    const prefixes = { ...grammed, type: 'prefix', schema: { ...grammed.schema, norms: false } }
    const shingles = Array.from({ length: maxSize - 1 }, (_, place) => {
      const size = place + 2
      return { ...subField(plain, `_${size}gram`, [fixedShingleFilter(size)], size), prefixes }
    })
    const subFields = [...shingles, prefixes]
    return {
      field: { ...plain, shingles, prefixes },
      ignoresMalformed: false,
      shown: { ...text.shown, doc_values: false, max_shingle_size: maxSize },
      subFields: subFields.map((field) => ({ field, fetch: text.fetch })),
      fetch: text.fetch,
      index(value, into) {
        text.index(value, into)
        if (value.kind === 'null' || !plain.indexed) return
        for (const { schema } of subFields) into.addBytes(schema, value.bytes, value.start, value.end)
      },
    }
  },
}

function subField(parent: TextField, key: string, filters: TokenFilter[], shingleSize: number): TextField {
  const name = `${parent.name}.${key}`
  const analyzer = extended(parent.analyzer, filters)
  const searchAnalyzer = extended(parent.searchAnalyzer, [fixedShingleFilter(shingleSize)])
  const quoteAnalyzer = extended(parent.quoteAnalyzer, [fixedShingleFilter(shingleSize)])
  return {
    ...parent,
    name,
    stored: false,
    schema: { ...parent.schema, name, analyzer },
    analyzer,
    searchAnalyzer,
    quoteAnalyzer,
  }
}

function extended({ name, parts }: Analyzer, filters: readonly TokenFilter[]): Analyzer {
  return new ChainAnalyzer(name, { ...parts, filters: [...parts.filters, ...filters] })
}

function readShingleSize(json: Json): number {
  const size = readInteger(json)
  if (size >= 2 && size <= 4) return size
  throw mappingError(`[max_shingle_size] must be at least [2] and at most [4], got [${size}]`)
}
