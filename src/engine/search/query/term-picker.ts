import type { Analyzer } from '../../analysis/analyzer.js'
import type { JsonObject } from '../../json/value.js'
import { IGNORED_FIELD } from '../../mapping/metadata-fields.js'
import { ignoredFields, sourceValues } from '../../mapping/source-values.js'
import type { SearchContext } from '../context.js'
import { BoundedHeap } from '../hits/bounded-heap.js'
import type { Rarities } from '../weight/outline.js'
import { isStringField, type StringField } from './term-level.js'

/** A document that is named, or given whole. */
interface Example {
  readonly index: string | undefined
  readonly id: string | undefined
  readonly source: JsonObject | undefined
}

export interface Examples {
  readonly texts: string[]
  readonly documents: Example[]
}

export interface TellingTerm {
  readonly field: StringField
  readonly word: string
  readonly score: number
}

/** Which words may be picked, and how many. */
export interface PickingRules {
  readonly maxTerms: number
  readonly minTermFreq: number
  readonly minDocFreq: number
  readonly maxDocFreq: number
  readonly minLength: number
  readonly maxLength: number
  readonly stopWords: ReadonlySet<string>
}

/** Picks the words that `more_like_this` searches for. */
export class TermPicker {
  constructor(
    private readonly context: SearchContext,
    private readonly fields: readonly StringField[],
    private readonly analyzer: Analyzer | undefined,
    private readonly rules: PickingRules,
    private readonly rarities: Rarities,
  ) {}

  /** One list of terms for the documents, and one for the texts. */
  pick(like: Examples, unlike: Examples): TellingTerm[][] {
    const { fields } = this
    if (fields.length === 0) return []
    const [liked, disliked] = [like, unlike].map(({ documents }) =>
      documents.map((example) => ({ ...example, source: this.sourceOf(example) })),
    )
    // Texts count as being in the first field.
    const unwanted = (field: StringField): Set<string> =>
      new Set([...this.textWords(field === fields[0] ? unlike.texts : []), ...this.documentWords(disliked, field)])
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
