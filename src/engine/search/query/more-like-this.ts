import { illegalArgument } from '../../errors.js'
import { Options } from '../../json/options.js'
import { isObject, isScalar, type Json } from '../../json/value.js'
import type { SearchContext } from '../context.js'
import { anyOf, without } from '../weight/compound.js'
import { IndexedTerm } from '../weight/indexed-term.js'
import { outlined, type Rarities } from '../weight/outline.js'
import { TermWeight } from '../weight/term.js'
import type { Weight } from '../weight/weight.js'
import { defaultFields, resolveFields } from './field-list.js'
import { readMinimumShouldMatch, requiredMatches } from './minimum-should-match.js'
import { finishQuery, type QueryParser } from './query.js'
import { idsWeight, isStringField } from './term-level.js'
import { type Examples, type PickingRules, type TellingTerm, TermPicker } from './term-picker.js'
import { namedAnalyzer } from './text-weight.js'

interface Rules extends PickingRules {
  readonly boostTerms: number
  readonly minimumShouldMatch: string
}

/** Picks the words that best set some texts or documents apart from the index, and searches for those. */
export const parseMoreLikeThis: QueryParser = (body) => {
  const options = new Options(body, '[more_like_this] query')
  const rules = readRules(options)
  const names = options.strings('fields')
  const analyzerName = options.string('analyzer')
  const includesExamples = options.boolean('include') ?? false
  const failsOnOtherFields = options.boolean('fail_on_unsupported_field') ?? true
  const unlike = readExamples(options.list('unlike') ?? [])
  const like = readExamples(options.list('like') ?? options.missing('like'))
  if (like.texts.length + like.documents.length === 0) throw options.error("requires 'like' to be specified")
  if (names?.length === 0) throw options.error("requires 'fields' to be non-empty")

  return finishQuery(options, (context, boost) => {
    if (!names && like.texts.length > 0 && defaultFields(context).has('*')) {
      throw illegalArgument('[more_like_this] query cannot infer the field to analyze the free text: name its [fields]')
    }
    const mapped = (names ?? [...resolveFields(context, defaultFields(context)).keys()]).flatMap(
      (name) => context.field(name) ?? [],
    )
    const other = mapped.find((field) => !isStringField(field))
    if (other && names && failsOnOtherFields)
      throw illegalArgument(`more_like_this only supports text/keyword fields: [${other.name}]`)
    const fields = mapped.filter(isStringField)
    const analyzer = namedAnalyzer(context, analyzerName)
    const derive = (rarities: Rarities): Weight => {
      const picked = new TermPicker(context, fields, analyzer, rules, rarities).pick(like, unlike)
      return anyOf(picked.map((terms) => termsWeight(context, terms, rules, boost)))
    }
    const { snapshot } = context
    const docFreq = (field: string, word: string): number => IndexedTerm.lookUp(snapshot, field, word).docFreq
    const searched = like.documents.some(({ id }) => id === undefined) ? context.mapping.fields('*') : fields
    const outline = { kind: 'derived', fields: searched.map(({ name }) => name), derive } as const
    const similar = outlined(derive({ docCount: snapshot.liveCount, docFreq }), outline)
    const ids = like.documents.flatMap(({ id }) => id ?? [])
    return includesExamples || ids.length === 0 ? similar : without(similar, idsWeight(ids, 0))
  })
}

function readRules(options: Options): Rules {
  const maxTerms = options.integer('max_query_terms') ?? 25
  if (maxTerms <= 0) throw illegalArgument("[more_like_this] requires 'max_query_terms' to be greater than 0")
  return {
    maxTerms,
    minTermFreq: options.integer('min_term_freq') ?? 2,
    minDocFreq: Math.max(1, options.integer('min_doc_freq') ?? 5),
    maxDocFreq: options.integer('max_doc_freq') ?? Infinity,
    minLength: options.integer('min_word_length') ?? 0,
    maxLength: options.integer('max_word_length') || Infinity,
    stopWords: new Set(options.strings('stop_words')),
    boostTerms: options.number('boost_terms') ?? 0,
    minimumShouldMatch: readMinimumShouldMatch(options) ?? '30%',
  }
}

function readExamples(entries: readonly Json[]): Examples {
  const documents = entries
    .filter((entry) => !isScalar(entry))
    .map((entry) => {
      const options = new Options(entry, 'A document of [more_like_this]', 'parse_exception')
      options.ignore('routing')
      options.refuse('fields', 'per_field_analyzer', 'version', 'version_type')
      const example = { index: options.string('_index'), id: options.string('_id'), source: options.object('doc') }
      options.finish()
      if ((example.id === undefined) === !isObject(example.source)) throw options.error('needs either [_id] or [doc]')
      return example
    })
  return { texts: entries.filter(isScalar).map(String), documents }
}

function termsWeight({ snapshot }: SearchContext, terms: readonly TellingTerm[], rules: Rules, boost: number): Weight {
  const clauses = terms.map(({ field, word, score }) => {
    const term = IndexedTerm.lookUp(snapshot, field.name, word)
    const ownBoost = rules.boostTerms === 0 ? 1 : rules.boostTerms * score
    return new TermWeight(snapshot, field.schema, term, Math.fround(boost * ownBoost))
  })
  return anyOf(clauses, Math.max(1, requiredMatches(rules.minimumShouldMatch, clauses.length)))
}
