import type { Analyzer } from '../../analysis/analyzer.js'
import type { Analyzers } from '../../analysis/registry.js'
import { illegalArgument } from '../../errors.js'
import type { JsonObject, Scalar } from '../../json/value.js'
import { MAX_TERM_BYTES } from '../../segment/field-schema.js'
import type { ParsedDocument } from '../../segment/parsed-document.js'
import type { DocumentValue } from '../document/document-value.js'
import type { TextField } from '../field.js'
import {
  changeable,
  flag,
  META,
  norms,
  oneOf,
  onlyDefault,
  optionalText,
  type Parameter,
  readInteger,
  SIMILARITY,
  type ValuesOf,
} from '../parameters.js'
import { checkTermLength, type FieldType, type ValueMapper } from './field-type.js'

const DEFAULT_POSITION_GAP = 100
/**
 * A term is seldom more than this many times as long as its text, so a shorter value is not checked. A filter that does
 * make it longer gets its term indexed, where Elasticsearch would refuse the document.
 */
const MAX_GROWTH = 3

const TERM_VECTORS = [
  'no',
  'yes',
  'with_positions',
  'with_offsets',
  'with_positions_offsets',
  'with_positions_payloads',
  'with_positions_offsets_payloads',
]

export const TEXT_PARAMETERS = {
  index: flag(true),
  store: flag(false),
  doc_values: { ...onlyDefault(false), shownIfGiven: true },
  meta: META,
  index_options: oneOf(['docs', 'freqs', 'positions', 'offsets'], 'positions'),
  // Highlighting analyzes the text again, and so needs neither offsets nor term vectors to be kept.
  term_vector: oneOf(TERM_VECTORS, 'no'),
  norms: norms(true),
  analyzer: { ...optionalText(), fallback: () => 'default' } as Parameter<string>,
  search_analyzer: changeable(optionalText()),
  search_quote_analyzer: changeable(optionalText()),
  similarity: SIMILARITY,
  eager_global_ordinals: changeable(flag(false)),
  position_increment_gap: { read: readInteger, fallback: () => DEFAULT_POSITION_GAP },
  fielddata: onlyDefault(false),
  fielddata_frequency_filter: onlyDefault(null),
  index_prefixes: onlyDefault(null),
  index_phrases: onlyDefault(false),
}

export const textType: FieldType<typeof TEXT_PARAMETERS> = {
  parameters: TEXT_PARAMETERS,
  create: (name, values, context) => new TextMapper(name, values, context.analyzers),
}

class TextMapper implements ValueMapper {
  readonly field: TextField
  readonly ignoresMalformed = false
  readonly shown: JsonObject

  constructor(name: string, values: ValuesOf<typeof TEXT_PARAMETERS>, analyzers: Analyzers) {
    const { analyzer, searchAnalyzer, quoteAnalyzer } = chooseAnalyzers(values, analyzers)
    const detail = values.index_options === 'offsets' ? 'positions' : values.index_options
    const positionGap = values.position_increment_gap
    if (positionGap < 0) throw illegalArgument(`[position_increment_gap] must be positive, got [${positionGap}]`)
    if (positionGap !== DEFAULT_POSITION_GAP && (detail !== 'positions' || !values.index)) {
      throw illegalArgument(`Cannot set position_increment_gap on field [${name}] without positions enabled`)
    }
    const schema = { name, analyzer, detail, norms: values.norms, ordinals: false, positionGap }
    const storage = { indexed: values.index, docValues: false, stored: values.store }
    this.field = { kind: 'text', name, type: 'text', ...storage, schema, analyzer, searchAnalyzer, quoteAnalyzer }
    this.shown = shownAnalyzers(this.field, analyzers)
  }

  index(value: DocumentValue, into: ParsedDocument): void {
    const { field } = this
    if (value.kind === 'null' || !field.indexed) return
    if ((value.end - value.start) * MAX_GROWTH > MAX_TERM_BYTES) this.checkTerms(value)
    into.addBytes(field.schema, value.bytes, value.start, value.end)
  }

  fetch(value: Scalar | null): Scalar | undefined {
    return value?.toString()
  }

  /** Analysis runs at the next refresh, when it is too late to refuse the document. */
  private checkTerms({ bytes, start, end }: DocumentValue): void {
    const { analyzer, name } = this.field
    if ((analyzer.maxTermBytes ?? Number.POSITIVE_INFINITY) <= MAX_TERM_BYTES) return
    analyzer.emitTerms(bytes, start, end, { addTerm: (_bytes, from, to) => checkTermLength(name, to - from) })
  }
}

type ChosenAnalyzers = Pick<TextField, 'analyzer' | 'searchAnalyzer' | 'quoteAnalyzer'>

function chooseAnalyzers(values: ValuesOf<typeof TEXT_PARAMETERS>, analyzers: Analyzers): ChosenAnalyzers {
  const find = (name: string | undefined): Analyzer | undefined => {
    const found = name === undefined ? undefined : analyzers.get(name)
    if (name !== undefined && !found) throw illegalArgument(`analyzer [${name}] has not been configured in mappings`)
    return found
  }
  const analyzer = find(values.analyzer) ?? analyzers.default
  const searchAnalyzer = find(values.search_analyzer) ?? impliedSearch(analyzer, analyzers)
  const quoteAnalyzer = find(values.search_quote_analyzer) ?? impliedQuote(analyzer, searchAnalyzer, analyzers)
  return { analyzer, searchAnalyzer, quoteAnalyzer }
}

function impliedSearch(analyzer: Analyzer, analyzers: Analyzers): Analyzer {
  return analyzer === analyzers.default ? analyzers.defaultSearch : analyzer
}

function impliedQuote(analyzer: Analyzer, searchAnalyzer: Analyzer, analyzers: Analyzers): Analyzer {
  const isDefault = analyzer === analyzers.default && searchAnalyzer === analyzers.defaultSearch
  return isDefault ? analyzers.defaultQuote : searchAnalyzer
}

/** An analyzer is shown when it is not the implied one, or when a later one of the three differs from it. */
function shownAnalyzers({ analyzer, searchAnalyzer, quoteAnalyzer }: TextField, analyzers: Analyzers): JsonObject {
  const showsQuote = quoteAnalyzer !== impliedQuote(analyzer, searchAnalyzer, analyzers)
  const showsSearch = searchAnalyzer !== impliedSearch(analyzer, analyzers) || searchAnalyzer !== quoteAnalyzer
  const showsIndex = analyzer !== analyzers.default || analyzer !== searchAnalyzer || analyzer !== quoteAnalyzer
  return {
    analyzer: showsIndex ? analyzer.name : undefined,
    search_analyzer: showsSearch ? searchAnalyzer.name : undefined,
    search_quote_analyzer: showsQuote ? quoteAnalyzer.name : undefined,
  }
}
