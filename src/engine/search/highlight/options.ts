import { illegalArgument, parsingError, unsupported } from '../../errors.js'
import { Options } from '../../json/options.js'
import { isArray, isObject, type Json } from '../../json/value.js'
import type { Query } from '../query/query.js'
import { parseQuery } from '../query/registry.js'

const ERROR_TYPE = 'x_content_parse_exception'

/** How one field is highlighted. */
export interface HighlightOptions {
  readonly type: string
  /** Only the fast vector highlighter uses more than the first pair of tags. */
  readonly preTag: string
  readonly postTag: string
  readonly escapeHtml: boolean
  readonly fragmentSize: number
  /** 0 asks for each value whole. */
  readonly fragmentCount: number
  readonly noMatchSize: number
  readonly byScore: boolean
  readonly requireFieldMatch: boolean
  readonly boundaryScanner: 'sentence' | 'word' | 'chars'
  readonly fragmenter: string
  readonly maxAnalyzedOffset: number | undefined
  readonly query: Query | undefined
  readonly matchedFields: readonly string[]
}

export interface RequestedField {
  /** May hold `*`. */
  readonly pattern: string
  readonly options: HighlightOptions
}

const DEFAULTS: HighlightOptions = {
  type: 'unified',
  preTag: '<em>',
  postTag: '</em>',
  escapeHtml: false,
  fragmentSize: 100,
  fragmentCount: 5,
  noMatchSize: 0,
  byScore: false,
  requireFieldMatch: true,
  boundaryScanner: 'sentence',
  fragmenter: 'span',
  maxAnalyzedOffset: undefined,
  query: undefined,
  matchedFields: [],
}

/** Reads a request's `highlight`. A field's own options beat the common ones. */
export function parseRequestedFields(json: Json): { requested: RequestedField[]; queries: Set<Query> } {
  const request = new Options(json, '[highlight]', ERROR_TYPE)
  const fields = request.value('fields') ?? {}
  const common = readOptions(request, DEFAULTS)
  request.finish()

  const entries = (isArray(fields) ? fields : [fields]).flatMap((group) => {
    if (!isObject(group) || (isArray(fields) && Object.keys(group).length !== 1)) {
      throw request.error('takes for [fields] an object, or an array of objects that have one field each')
    }
    return Object.entries(group).map(([pattern, body]) => {
      const field = new Options(body, `[highlight] field [${pattern}]`, ERROR_TYPE)
      const options = { ...readOptions(field, common), matchedFields: field.strings('matched_fields') ?? [] }
      field.ignore('fragment_offset')
      field.finish()
      return { pattern, options }
    })
  })
  // A pattern that is given twice keeps its first place and its last options.
  const requested = [...new Map(entries.map((entry) => [entry.pattern, entry])).values()]
  const queries = [common, ...requested.map(({ options }) => options)].flatMap(({ query }) => query ?? [])
  return { requested, queries: new Set(queries) }
}

function readOptions(options: Options, inherited: HighlightOptions): HighlightOptions {
  const encoder = options.string('encoder')
  const order = options.string('order')
  const query = options.object('highlight_query')
  // These steer only the fast vector highlighter.
  options.ignore('boundary_chars', 'boundary_max_scan', 'phrase_limit', 'highlight_filter')
  options.refuse('options')
  const locale = options.string('boundary_scanner_locale')
  // Thai is the one language for which Java breaks text by other rules.
  if (locale && /^th\b/i.test(locale)) throw unsupported(`The [boundary_scanner_locale] [${locale}]`)
  return {
    ...inherited,
    ...readTags(options),
    type: options.string('type') ?? inherited.type,
    escapeHtml: encoder === undefined ? inherited.escapeHtml : encoder === 'html',
    fragmentSize: options.integer('fragment_size') ?? inherited.fragmentSize,
    fragmentCount: readCount(options) ?? inherited.fragmentCount,
    noMatchSize: options.integer('no_match_size') ?? inherited.noMatchSize,
    byScore: order === undefined ? inherited.byScore : order.toLowerCase() === 'score',
    requireFieldMatch: options.boolean('require_field_match') ?? inherited.requireFieldMatch,
    boundaryScanner: options.choice('boundary_scanner', ['sentence', 'word', 'chars']) ?? inherited.boundaryScanner,
    fragmenter: options.string('fragmenter') ?? inherited.fragmenter,
    maxAnalyzedOffset: readMaxOffset(options) ?? inherited.maxAnalyzedOffset,
    query: query ? parseQuery(query) : inherited.query,
  }
}

function readTags(options: Options): Partial<HighlightOptions> {
  const keys = options.remainingKeys()
  const schema = options.choice('tags_schema', ['default', 'styled'])
  const pre = options.strings('pre_tags')
  const post = options.strings('post_tags')
  if (pre && !post && !schema) throw parsingError('pre_tags are set but post_tags are not set')
  if (pre?.length === 0 || post?.length === 0) throw parsingError('pre_tags or post_tags must not be empty')
  const fromSchema = schema && { preTag: schema === 'styled' ? '<em class="hlt1">' : '<em>', postTag: '</em>' }
  const tags: Record<string, Partial<HighlightOptions> | undefined> = {
    tags_schema: fromSchema,
    pre_tags: pre && { preTag: pre[0] },
    post_tags: post && { postTag: post[0] },
  }
  // The later of a schema and a list of tags wins.
  return Object.assign({}, ...keys.map((key) => tags[key]))
}

function readCount(options: Options): number | undefined {
  const count = options.integer('number_of_fragments')
  if (count === undefined || count >= 0) return count
  throw options.error(
    'failed to parse [number_of_fragments]',
    illegalArgument('[number_of_fragments] must not be negative'),
  )
}

/** -1 stands for the index's own limit. */
function readMaxOffset(options: Options): number | undefined {
  const offset = options.integer('max_analyzed_offset')
  if (offset === undefined || offset > 0 || offset === -1) return offset
  throw options.error(
    'failed to parse [max_analyzed_offset]',
    illegalArgument('[max_analyzed_offset] must be a positive integer, or -1'),
  )
}
