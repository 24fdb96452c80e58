import { builtInAnalyzer } from '../../analysis/registry.js'
import { illegalArgument, unsupported } from '../../errors.js'
import { emptyObject, type Json, type JsonObject } from '../../json/value.js'
import type { Field } from '../../mapping/field.js'
import { sourceReader } from '../../mapping/source-values.js'
import type { SearchContext } from '../context.js'
import type { Hit } from '../hits/hit.js'
import type { Weight } from '../weight/weight.js'
import { type Clause, isSought, readClause } from './clause.js'
import type { FieldHighlighter, HighlightedField, HighlightedHit, Target } from './highlighter.js'
import { offsetStore } from './offsets.js'
import { type HighlightOptions, parseRequestedFields, type RequestedField } from './options.js'
import { plainHighlighter } from './plain.js'
import { unifiedHighlighter } from './unified.js'

const HIGHLIGHTERS = new Map<string, (field: HighlightedField) => FieldHighlighter>([
  ['unified', unifiedHighlighter],
  ['plain', plainHighlighter],
])

const MAX_OFFSET_SETTING = 'index.highlight.max_analyzed_offset'

export interface Highlight {
  /** Throws if a `highlight_query` does not suit the index, even where no hit would need it. */
  check(context: SearchContext): void
  /** Called once for each index with hits. The result, if any field fits, takes a source with `verbatim` numbers. */
  prepare(
    context: SearchContext,
    weight: Weight,
  ): ((source: JsonObject, hit: Hit) => JsonObject | undefined) | undefined
}

export function parseHighlight(json: Json): Highlight {
  const { requested, queries } = parseRequestedFields(json)
  return {
    check(context) {
      for (const query of queries) query.weight(context.at(context.nestedPath), 0)
    },
    prepare(context, weight) {
      const query = readClause(weight)
      const fields = [...resolveFields(requested, context)].map(([name, { field, options }]) => ({
        name,
        highlight: prepareField(field, options, context, query),
      }))
      if (fields.length === 0) return undefined
      return (source, hit) => {
        const probed = probing(hit)
        let highlights: Record<string, Json> | undefined
        for (const { name, highlight } of fields) {
          const fragments = highlight(source, probed)
          if (fragments.length === 0) continue
          highlights ??= emptyObject()
          highlights[name] = fragments
        }
        return highlights
      }
    },
  }
}

/** A wildcard picks only fields with text. Of two entries for one field, the later wins. */
function resolveFields(requested: readonly RequestedField[], { mapping }: SearchContext) {
  const fields = new Map<string, { field: Field; options: HighlightOptions }>()
  for (const { pattern, options } of requested) {
    for (const [name, field] of mapping.namedFields(pattern)) {
      const suits = field.type === 'text' || field.type === 'keyword' || !pattern.includes('*')
      if (suits && (mapping.sourceEnabled || field.stored)) fields.set(name, { field, options })
    }
  }
  // Elasticsearch makes one highlighter for a field and its aliases, from the options that it meets first.
  const first = new Map<string, HighlightOptions>()
  for (const entry of fields.values()) {
    const { type, byScore, fragmentCount, noMatchSize } = entry.options
    const key = `${type} ${entry.field.name}`
    const shared = first.get(key)
    if (shared) entry.options = { ...shared, byScore, ...(type === 'plain' && { fragmentCount, noMatchSize }) }
    else first.set(key, entry.options)
  }
  return fields
}

function prepareField(field: Field, options: HighlightOptions, context: SearchContext, searched: Clause) {
  const { name } = field
  if (options.type === 'fvh') throw unsupported('The highlighter [fvh]')
  const create = HIGHLIGHTERS.get(options.type)
  if (!create) throw illegalArgument(`unknown highlighter type [${options.type}] for the field [${name}]`)
  const lastOffset = offsetLimit(field, options, context)
  const highlighter = create({ name, options, tokenized: field.kind === 'text', lastOffset })

  const query = options.query ? readClause(options.query.weight(context.at(context.nestedPath), 1)) : searched
  const targets = analyzedFields(field, options, context).map((each) => targetOf(each, query, options, context))
  const isIdle = options.noMatchSize <= 0 && targets.every((target) => target.sought.length === 0)
  const readValues = sourceReader(context.mapping, field)

  return (source: JsonObject, hit: HighlightedHit): string[] => {
    const values = isIdle ? [] : readValues(source).map(String)
    return values.length === 0 ? [] : highlighter(values, targets, hit)
  }
}

/** The field itself, then its `matched_fields`. If it is among those too, its words count twice. */
function analyzedFields(field: Field, options: HighlightOptions, { mapping }: SearchContext): Field[] {
  if (options.matchedFields.length === 0 || options.type !== 'unified') return [field]
  if (!options.requireFieldMatch) {
    throw illegalArgument('Matched fields are not supported when [require_field_match] is set to [false]')
  }
  return [field, ...new Set(options.matchedFields.flatMap((name) => mapping.field(name) ?? []))]
}

function targetOf(field: Field, query: Clause, options: HighlightOptions, { mapping }: SearchContext): Target {
  const hasText = field.kind === 'text' || field.kind === 'keyword'
  const isOwn = (name: string) => name === field.name && hasText && field.type !== 'flattened'
  const fits = options.requireFieldMatch ? isOwn : (name: string) => holdsPlainWords(mapping.field(name))
  return {
    field: field.name,
    analyzer: hasText ? field.analyzer : builtInAnalyzer('keyword'),
    positionGap: hasText ? field.schema.positionGap : 0,
    offsets: offsetStore(mapping, field),
    query,
    isKnownToMatch: !options.query,
    sought: query.sought.filter((text) => (isSought(text) ? fits(text.field) : text.fields.some(fits))),
  }
}

/** The terms of an address or of one key of a flattened object are stored in a code, and equal no word of a text. */
function holdsPlainWords(field: Field | undefined): boolean {
  return field?.kind !== 'bytes' && !(field?.kind === 'keyword' && field.isKeyed)
}

/** A clause is probed once for all the fields of a hit. */
function probing({ leaf, doc }: Hit): HighlightedHit {
  let known: Map<Weight, boolean> | undefined
  return {
    rarities: {
      docCount: leaf.segment.docCount - leaf.deletedCount,
      docFreq(field, term) {
        const inverted = leaf.segment.inverted(field)
        const ordinal = inverted?.dictionary.find(Buffer.from(term)) ?? -1
        return inverted && ordinal >= 0 ? inverted.docFreq(ordinal) : 0
      },
    },
    matches(clause) {
      known ??= new Map()
      const matches = known.get(clause) ?? clause.scorer(leaf)?.probe(doc) === doc
      known.set(clause, matches)
      return matches
    },
  }
}

function offsetLimit(field: Field, options: HighlightOptions, context: SearchContext): HighlightedField['lastOffset'] {
  const limit = context.limit(MAX_OFFSET_SETTING)
  const requested = options.maxAnalyzedOffset === -1 ? limit : (options.maxAnalyzedOffset ?? Number.POSITIVE_INFINITY)
  const isLimited = options.type === 'plain' || offsetStore(context.mapping, field) === 'none'
  return (length) => {
    if (!isLimited || length <= limit || requested <= limit) return requested
    throw illegalArgument(
      `The length [${length}] of field [${field.name}] in index [${context.target.name}] exceeds the [${MAX_OFFSET_SETTING}] ` +
        `limit [${limit}]. To highlight only its start, set [max_analyzed_offset] to -1 or to a value below the limit.`,
    )
  }
}
