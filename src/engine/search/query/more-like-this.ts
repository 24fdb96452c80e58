import type { Analyzer } from '../../analysis/analyzer.js'
import { illegalArgument } from '../../errors.js'
import { Options } from '../../json/options.js'
import { isObject, isScalar, type Json, type JsonObject } from '../../json/value.js'
import { IGNORED_FIELD } from '../../mapping/metadata-fields.js'
import { ignoredFields, sourceValues } from '../../mapping/source-values.js'
import type { SearchContext } from '../context.js'
import { BoundedHeap } from '../hits/bounded-heap.js'
import { anyOf, without } from '../weight/compound.js'
import { IndexedTerm } from '../weight/indexed-term.js'
import { outlined, type Rarities } from '../weight/outline.js'
import { TermWeight } from '../weight/term.js'
import type { Weight } from '../weight/weight.js'
import { defaultFields, resolveFields } from './field-list.js'
import { readMinimumShouldMatch, requiredMatches } from './minimum-should-match.js'
import { finishQuery, type QueryParser } from './query.js'
import { idsWeight, isStringField, type StringField } from './term-level.js'
import { namedAnalyzer } from './text-weight.js'

/** A document that is named, or given whole. */
interface Example {
  readonly index: string | undefined
  readonly id: string | undefined
  readonly source: JsonObject | undefined
}

interface Examples {
  readonly texts: string[]
  readonly documents: Example[]
}

interface TellingTerm {
  readonly field: StringField
  readonly word: string
  readonly score: number
}

type Rules = ReturnType<typeof readRules>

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

function readRules(options: Options) {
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

class TermPicker {
  constructor(
    private readonly context: SearchContext,
    private readonly fields: readonly StringField[],
    private readonly analyzer: Analyzer | undefined,
    private readonly rules: Rules,
    private readonly rarities: Rarities,
  ) {}

  /** One list of terms for the documents, and one for the texts. */
  pick(like: Examples, unlike: Examples): TellingTerm[][] {
    const { fields } = this
    if (fields.length === 0) return []
    // Texts count as being in the first field.
    const unwanted = (field: StringField): Set<string> =>
      new Set([...this.textWords(field === fields[0] ? unlike.texts : []), ...this.documentWords(disliked, field)])
    const [liked, disliked] = [like, unlike].map(({ documents }) =>
      documents.map((example) => ({ ...example, source: this.sourceOf(example) })),
    )
    const { mapping } = this.context
    const hasGiven = liked.some(({ id }) => id === undefined)
    const others = hasGiven ? [...mapping.fields('*'), IGNORED_FIELD].filter(isStringField) : []
    const fromDocuments = [...new Set([...fields, ...others])].flatMap((field) =>
      this.best(this.documentWords(liked, field).sort(), unwanted(field), [field]),
    )
    return [fromDocuments, this.best(this.textWords(like.texts), unwanted(fields[0]), fields)]
  }

  private sourceOf({ index, id, source }: Example): JsonObject | undefined {
    return id === undefined ? source : this.context.environment.findSource(index ?? this.context.target.name, id)
  }

  private textWords(texts: readonly string[]): string[] {
    return texts.flatMap((text) => wordsOf(this.analyzer ?? this.fields[0].searchAnalyzer, text))
  }

  /** A document that is given in the request counts with all its fields, and not only with those that the query names. */
  private documentWords(examples: readonly Example[], field: StringField): string[] {
    const { mapping } = this.context
    const values = examples
      .filter(({ id }) => id === undefined || this.fields.includes(field))
      .flatMap(({ source = {} }) =>
        field === IGNORED_FIELD ? ignoredFields(mapping, source) : sourceValues(mapping, field, source),
      )
    return values.flatMap((value) => wordsOf(field.analyzer, String(value)))
  }

  /** Ranks by frequency times rarity. The weakest word scores 1. A word is looked for in the field where it is commonest. */
  private best(words: readonly string[], unwanted: ReadonlySet<string>, fields: readonly StringField[]): TellingTerm[] {
    const { rarities } = this
    const { minLength, maxLength, stopWords, minTermFreq, minDocFreq, maxDocFreq, maxTerms } = this.rules
    const counts = new Map<string, number>()
    for (const word of words) {
      const isNoise = word.length < minLength || word.length > maxLength || stopWords.has(word) || unwanted.has(word)
      if (!isNoise) counts.set(word, (counts.get(word) ?? 0) + 1)
    }
    const best = new BoundedHeap<TellingTerm>(maxTerms, (left, right) => right.score - left.score)
    for (const [word, count] of inJavaOrder(counts)) {
      if (count < minTermFreq) continue
      const found = fields.map((field) => ({ field, docFreq: rarities.docFreq(field.name, word) }))
      const [{ field, docFreq }] = found.sort((left, right) => right.docFreq - left.docFreq)
      if (docFreq < minDocFreq || docFreq > maxDocFreq) continue
      const score = Math.fround(count * Math.fround(Math.log((rarities.docCount + 1) / (docFreq + 1)) + 1))
      if (score > (best.worst?.score ?? -Infinity)) best.add({ field, word, score })
    }
    const picked = best.sorted()
    const weakest = Math.min(...picked.map(({ score }) => score))
    return picked.map((telling) => ({ ...telling, score: telling.score / weakest }))
  }
}

function wordsOf(analyzer: Analyzer, text: string): string[] {
  return analyzer.analyze(text).tokens.map(({ term }) => term)
}

/** Words often tie, and Elasticsearch then keeps those that its hash table gives first. This is that table's order. */
function inJavaOrder(counts: ReadonlyMap<string, number>): [string, number][] {
  let buckets = 16
  while (counts.size > buckets * 0.75) buckets *= 2
  const bucketOf = (word: string): number => {
    let hash = 0
    for (let place = 0; place < word.length; place++) hash = (Math.imul(hash, 31) + word.charCodeAt(place)) | 0
    return (hash ^ (hash >>> 16)) & (buckets - 1)
  }
  return [...counts].sort(([left], [right]) => bucketOf(left) - bucketOf(right))
}
