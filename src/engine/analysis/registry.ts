import { illegalArgument, unsupported } from '../errors.js'
import { Options } from '../json/options.js'
import { stringifyJson } from '../json/stringify.js'
import { isObject, type Json, type JsonObject } from '../json/value.js'
import type { Analyzer } from './analyzer.js'
import {
  ANALYZERS,
  CHAR_FILTERS,
  MISSING_ANALYZERS,
  NAMED_FILTERS,
  type PartTypes,
  TOKEN_FILTERS,
  TOKENIZERS,
} from './catalogue.js'
import { ChainAnalyzer } from './chain-analyzer.js'
import type { AnalyzerParts, CharFilter, SettingLookup, TokenFilter, Tokenizer } from './parts.js'
import { readWords } from './word-lists.js'

// A document is analyzed after it has been acknowledged, so a chain that would explode must be refused when it is defined.
const MAX_FILTERS = 100
const MAX_MULTIPLYING_FILTERS = 6

const ERROR_TYPE = 'illegal_argument_exception'

const NO_SETTINGS: SettingLookup = () => undefined

const builtIn = new Map<string, Analyzer>()

/** An analyzer that every index has. All of them share one instance, and so its cache. */
export function builtInAnalyzer(type: string, name = type): Analyzer {
  const key = `${type} ${name}`
  let analyzer = builtIn.get(key)
  if (!analyzer) {
    analyzer = new ChainAnalyzer(name, build(ANALYZERS, 'analyzer', name, { type }, NO_SETTINGS), {
      name: type,
      settings: '{}',
    })
    builtIn.set(key, analyzer)
  }
  return analyzer
}

/** The analyzers of one index: the built-in ones, and those of its `index.analysis` settings. */
export class Analyzers {
  readonly default: Analyzer
  readonly defaultSearch: Analyzer
  readonly defaultQuote: Analyzer
  private readonly configured = new Map<string, Analyzer>()
  private readonly normalizers = new Map<string, Analyzer>()
  private readonly charFilters: PartNames<CharFilter>
  private readonly tokenizers: PartNames<Tokenizer>
  private readonly filters: PartNames<TokenFilter>

  constructor(
    analysisSettings: JsonObject | undefined,
    private readonly setting = NO_SETTINGS,
  ) {
    const options = new Options(analysisSettings ?? {}, '[index.analysis]', ERROR_TYPE)
    this.charFilters = new PartNames(CHAR_FILTERS, 'char filter', setting, options.object('char_filter'))
    this.tokenizers = new PartNames(TOKENIZERS, 'tokenizer', setting, options.object('tokenizer'))
    this.filters = new PartNames(TOKEN_FILTERS, 'token filter', setting, {
      ...NAMED_FILTERS,
      ...options.object('filter'),
    })
    const json = stringifyJson(analysisSettings ?? {})
    for (const [name, settings] of Object.entries(options.object('analyzer') ?? {})) {
      if (name.startsWith('_')) throw illegalArgument(`analyzer name must not start with '_'. got "${name}"`)
      this.configured.set(name, new ChainAnalyzer(name, this.readAnalyzer(name, settings), { name, settings: json }))
    }
    this.normalizers.set('lowercase', this.normalizerOf('lowercase', [], [{ type: 'lowercase' }]))
    for (const [name, settings] of Object.entries(options.object('normalizer') ?? {})) {
      const own = new Options(settings, `normalizer [${name}]`, ERROR_TYPE)
      own.choice('type', ['custom'])
      this.normalizers.set(
        name,
        this.normalizerOf(name, readWords(own, 'char_filter') ?? [], readWords(own, 'filter') ?? []),
      )
      own.finish()
    }
    options.finish()
    this.default = this.configured.get('default') ?? builtInAnalyzer('standard', 'default')
    this.defaultSearch = this.configured.get('default_search') ?? this.default
    this.defaultQuote = this.configured.get('default_search_quoted') ?? this.defaultSearch
  }

  /** Gives `undefined` for a name that Elasticsearch would not know either, and refuses one that it would. */
  get(name: string): Analyzer | undefined {
    if (name === 'default') return this.default
    const analyzer = this.configured.get(name) ?? (ANALYZERS.has(name) ? builtInAnalyzer(name) : undefined)
    if (!analyzer && MISSING_ANALYZERS.has(name)) throw unsupported(`The analyzer [${name}]`)
    return analyzer
  }

  normalizer(name: string): Analyzer | undefined {
    return this.normalizers.get(name)
  }

  /** An analyzer that keeps the text whole, and only respells it. */
  normalizerOf(name: string, charFilters: readonly Json[], filters: readonly Json[]): Analyzer {
    const parts = this.assemble(charFilters, { type: 'keyword' }, filters)
    const unfit =
      charFilters.find((_, place) => !parts.charFilters?.[place].normalizes) ??
      filters.find((_, place) => !parts.filters[place].normalize)
    if (unfit !== undefined)
      throw illegalArgument(`Custom normalizer [${name}] may not use filter [${stringifyJson(unfit)}]`)
    return new ChainAnalyzer(name, parts)
  }

  /** Puts a chain together from parts, each given by its name or by its settings. */
  assemble(charFilters: readonly Json[], tokenizer: Json, filters: readonly Json[]): AnalyzerParts {
    if (charFilters.length + filters.length > MAX_FILTERS)
      throw illegalArgument(`An analyzer may have at most ${MAX_FILTERS} filters`)
    const start = {
      charFilters: charFilters.map((part) => this.charFilters.resolve(part)),
      tokenizer: this.tokenizers.resolve(tokenizer),
    }
    const chain: TokenFilter[] = []
    for (const filter of filters.map((part) => this.filters.resolve(part))) {
      chain.push(filter.following?.({ ...start, filters: [...chain] }) ?? filter)
    }
    if (chain.filter((filter) => filter.multiplies).length > MAX_MULTIPLYING_FILTERS)
      throw illegalArgument(
        `An analyzer may have at most ${MAX_MULTIPLYING_FILTERS} shingle, n-gram and synonym filters`,
      )
    return { ...start, filters: chain }
  }

  private readAnalyzer(name: string, settings: Json | undefined): AnalyzerParts {
    const options = new Options(settings, `analyzer [${name}]`, ERROR_TYPE)
    const tokenizer = options.string('tokenizer')
    const type = options.string('type') ?? (tokenizer === undefined ? undefined : 'custom')
    if (type !== 'custom') return build(ANALYZERS, 'analyzer', name, settings, this.setting)
    if (tokenizer === undefined) throw options.error('must be configured with a tokenizer')
    const parts = this.assemble(readWords(options, 'char_filter') ?? [], tokenizer, readWords(options, 'filter') ?? [])
    options.refuse(...options.remainingKeys())
    return parts
  }
}

/** The parts of one kind that an index can name. */
class PartNames<Part> {
  private readonly configured = new Map<string, Part>()

  constructor(
    private readonly types: PartTypes<Part>,
    private readonly kind: string,
    private readonly setting: SettingLookup,
    definitions: JsonObject = {},
  ) {
    for (const name of Object.keys(definitions))
      this.configured.set(name, build(types, kind, name, definitions[name], setting))
  }

  resolve(part: Json): Part {
    if (isObject(part)) return build(this.types, this.kind, '_anonymous', part, this.setting)
    if (Array.isArray(part)) throw illegalArgument(`A ${this.kind} must be a name or an object, not an array`)
    const name = String(part)
    return this.configured.get(name) ?? build(this.types, this.kind, name, { type: name }, this.setting)
  }
}

function build<Part>(
  types: PartTypes<Part>,
  kind: string,
  name: string,
  settings: Json | undefined,
  setting: SettingLookup,
): Part {
  const options = new Options(settings, `${kind} [${name}]`, ERROR_TYPE)
  const type = options.string('type')
  if (type === undefined) throw options.error('must specify a type')
  const create = types.get(type)
  if (!create) throw unsupported(`The ${kind} [${type}]`)
  const part = create(options, setting)
  options.refuse(...options.remainingKeys())
  return part
}
