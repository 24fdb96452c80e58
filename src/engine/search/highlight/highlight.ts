import { builtInAnalyzer } from '../../analysis/registry.js'
import { illegalArgument, unsupported } from '../../errors.js'
import { emptyObject, type Json, type JsonObject } from '../../json/value.js'
import type { Field } from '../../mapping/field.js'
import { sourceReader } from '../../mapping/source-values.js'
import type { SearchContext } from '../context.js'
import type { Hit } from '../hits/hit.js'
import type { TextMatch, Weight } from '../weight/weight.js'
import type { FieldHighlighter, HighlightedField, Target } from './highlighter.js'
import { type HighlightOptions, parseRequestedFields, type RequestedField } from './options.js'
import { plainHighlighter } from './plain.js'
import { unifiedHighlighter } from './unified.js'

const HIGHLIGHTERS = new Map<string, (field: HighlightedField) => FieldHighlighter>([
  ['unified', unifiedHighlighter],
  ['plain', plainHighlighter],
])

const MAX_OFFSET_SETTING = 'index.highlight.max_analyzed_offset'

export interface Highlight {
  /** Called once for each index with hits. The result takes a source parsed with `verbatim` numbers. */
  prepare(context: SearchContext, weight: Weight): (source: JsonObject, hit?: Hit) => JsonObject | undefined
}

/** Tells whether a clause matches the hit that is being highlighted. */
type ClauseTest = (clause: Weight) => boolean

export function parseHighlight(json: Json): Highlight {
  const requested = parseRequestedFields(json)
  return {
    prepare(context, weight) {
      const fields = [...resolveFields(requested, context)].map(([name, { field, options }]) => ({
        name,
        highlight: prepareField(field, options, context, weight),
      }))
      return (source, hit) => {
        const matchesHit = clauseTest(weight, hit)
        let highlights: Record<string, Json> | undefined
        for (const { name, highlight } of fields) {
          const fragments = highlight(source, matchesHit)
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
  return fields
}

function prepareField(field: Field, options: HighlightOptions, context: SearchContext, weight: Weight) {
  const { name } = field
  if (options.type === 'fvh') throw unsupported('The highlighter [fvh]')
  const create = HIGHLIGHTERS.get(options.type)
  if (!create) throw illegalArgument(`unknown highlighter type [${options.type}] for the field [${name}]`)
  const lastOffset = offsetLimit(name, options, context)
  const highlighter = create({ name, options, tokenized: field.kind === 'text', lastOffset })

  const matches: TextMatch[] = (options.query?.weight(context, 1) ?? weight).textMatches()
  const fields = analyzedFields(field, options, context)
  const targets = fields.map((each) => targetOf(each, matches, options))
  const isIdle = options.noMatchSize <= 0 && targets.every((target) => target.matches.length === 0)
  const dependsOnHit =
    options.type === 'unified' &&
    options.requireFieldMatch &&
    matches.some((match) => match.within?.some((clause) => clause !== weight))
  const readValues = sourceReader(context.mapping, field)

  return (source: JsonObject, matchesHit: ClauseTest): string[] => {
    const values = isIdle ? [] : readValues(source).map(String)
    if (values.length === 0) return []
    if (!dependsOnHit) return highlighter(values, targets)
    const inForce = matches.filter(
      (match) => fields.some((each) => each.name === match.field) && (match.within ?? []).every(matchesHit),
    )
    const hitTargets = fields.map((each) => targetOf(each, inForce, options))
    return highlighter(values, hitTargets)
  }
}

/** The field itself, then its `matched_fields`. */
function analyzedFields(field: Field, options: HighlightOptions, { mapping }: SearchContext): Field[] {
  if (options.matchedFields.length === 0 || options.type !== 'unified') return [field]
  if (!options.requireFieldMatch) {
    throw illegalArgument('Matched fields are not supported when [require_field_match] is set to [false]')
  }
  return [...new Set([field, ...options.matchedFields.flatMap((name) => mapping.field(name) ?? [])])]
}

function targetOf(field: Field, matches: readonly TextMatch[], options: HighlightOptions): Target {
  const hasText = field.kind === 'text' || field.kind === 'keyword'
  const applies = (match: TextMatch) =>
    !options.requireFieldMatch || (match.field === field.name && field.indexed && hasText && field.type !== 'flattened')
  return {
    analyzer: hasText ? field.analyzer : builtInAnalyzer('keyword'),
    positionGap: hasText ? field.schema.positionGap : 0,
    matches: withoutRepeats(matches.filter(applies)),
  }
}

function withoutRepeats(matches: readonly TextMatch[]): readonly TextMatch[] {
  if (matches.length < 2) return matches
  const terms = new Set<string>()
  return matches.filter((match) => match.kind !== 'term' || (!terms.has(match.term) && terms.add(match.term)))
}

/** The search's own query is known to match. */
function clauseTest(query: Weight, hit: Hit | undefined): ClauseTest {
  let known: Map<Weight, boolean> | undefined
  return (clause) => {
    if (clause === query || !hit) return true
    known ??= new Map()
    const matches = known.get(clause) ?? clause.scorer(hit.leaf)?.probe(hit.doc) === hit.doc
    known.set(clause, matches)
    return matches
  }
}

function offsetLimit(name: string, options: HighlightOptions, context: SearchContext): HighlightedField['lastOffset'] {
  const limit = Number(context.target.setting(MAX_OFFSET_SETTING) ?? 1_000_000)
  const requested = options.maxAnalyzedOffset === -1 ? limit : (options.maxAnalyzedOffset ?? Number.POSITIVE_INFINITY)
  return (length) => {
    if (length <= limit || requested <= limit) return requested
    throw illegalArgument(
      `The length [${length}] of field [${name}] in index [${context.target.name}] exceeds the [${MAX_OFFSET_SETTING}] ` +
        `limit [${limit}]. To highlight only its start, set [max_analyzed_offset] to -1 or to a value below the limit.`,
    )
  }
}
