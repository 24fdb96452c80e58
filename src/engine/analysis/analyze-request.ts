import { EngineError, illegalArgument, unsupported, validationFailed } from '../errors.js'
import { Options } from '../json/options.js'
import type { Json, JsonObject } from '../json/value.js'
import type { Analyzer } from './analyzer.js'
import { ChainAnalyzer } from './chain-analyzer.js'
import { type Analyzers, builtInAnalyzer } from './registry.js'

const DEFAULT_MAX_TOKENS = 10_000
const DEFAULT_POSITION_GAP = 100

/** An analyzer, with the unused positions that it leaves between two values. */
export interface SpacedAnalyzer {
  readonly analyzer: Analyzer
  readonly positionGap: number
}

/**
 * The reply of `_analyze`.
 *
 * @param analyzerOfField Given when the request names an index. Returns `undefined` for an unmapped field.
 * @param maxTokens The index's `index.analyze.max_token_count`.
 */
export function analyzeRequest(
  body: Json,
  analyzers: Analyzers,
  analyzerOfField?: (name: string) => SpacedAnalyzer | undefined,
  maxTokens = DEFAULT_MAX_TOKENS,
): JsonObject {
  const options = new Options(body, '[analyze_request]', 'x_content_parse_exception')
  const texts = options.strings('text')
  if (options.boolean('explain')) throw unsupported('[explain] in _analyze')
  options.ignore('attributes')
  const { analyzer, positionGap } = chooseAnalyzer(options, analyzers, analyzerOfField)
  if (!texts?.length) throw validationFailed('text is missing')

  const tokens: JsonObject[] = []
  let firstPosition = 0
  let firstOffset = 0
  for (const text of texts) {
    const analyzed = analyzer.analyze(text)
    if (tokens.length + analyzed.tokens.length > maxTokens) throw tooManyTokens(maxTokens)
    for (const { term, start, end, type, position, positionLength } of analyzed.tokens) {
      tokens.push({
        token: term,
        start_offset: firstOffset + start,
        end_offset: firstOffset + end,
        type,
        position: firstPosition + position,
        positionLength: positionLength > 1 ? positionLength : undefined,
      })
    }
    firstPosition += analyzed.positionCount + positionGap
    firstOffset += text.length + 1
  }
  return { tokens }
}

function chooseAnalyzer(
  options: Options,
  analyzers: Analyzers,
  analyzerOfField: ((name: string) => SpacedAnalyzer | undefined) | undefined,
): SpacedAnalyzer {
  const name = options.string('analyzer')
  const field = options.string('field')
  const normalizer = options.string('normalizer')
  const tokenizer = options.value('tokenizer')
  const charFilters = options.array('char_filter') ?? []
  const filters = options.array('filter') ?? []
  options.finish()
  const positionGap = DEFAULT_POSITION_GAP

  if (normalizer !== undefined) {
    if (!analyzerOfField) throw validationFailed('index is required if normalizer is specified')
    if (name !== undefined || tokenizer !== undefined || charFilters.length + filters.length > 0)
      throw validationFailed('cannot define extra components on a named normalizer')
    const analyzer = analyzers.normalizer(normalizer)
    if (!analyzer) throw illegalArgument(`failed to find normalizer under [${normalizer}]`)
    return { analyzer, positionGap }
  }
  if (tokenizer !== undefined || charFilters.length + filters.length > 0) {
    if (name !== undefined) throw validationFailed('cannot define extra components on a named analyzer')
    if (field !== undefined) throw validationFailed('cannot define extra components on a field-specific analyzer')
    if (tokenizer === undefined)
      return { analyzer: analyzers.normalizerOf('_custom', charFilters, filters), positionGap }
    return { analyzer: new ChainAnalyzer('_custom', analyzers.assemble(charFilters, tokenizer, filters)), positionGap }
  }
  if (name !== undefined) {
    const analyzer = analyzers.get(name)
    if (!analyzer) throw illegalArgument(`failed to find ${analyzerOfField ? '' : 'global '}analyzer [${name}]`)
    return { analyzer, positionGap }
  }
  if (!analyzerOfField) {
    if (field !== undefined) throw illegalArgument('analysis based on a specific field requires an index')
    return { analyzer: builtInAnalyzer('standard'), positionGap }
  }
  return (field === undefined ? undefined : analyzerOfField(field)) ?? { analyzer: analyzers.default, positionGap }
}

function tooManyTokens(maxTokens: number): EngineError {
  return new EngineError(
    'illegal_state_exception',
    `The number of tokens produced by calling _analyze has exceeded the allowed maximum of [${maxTokens}]. ` +
      'This limit can be set by changing the [index.analyze.max_token_count] index level setting.',
  )
}
