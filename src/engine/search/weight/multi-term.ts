import { Bitset } from '../../bytes/bitset.js'
import { compareUtf8 } from '../../bytes/utf8.js'
import { illegalArgument } from '../../errors.js'
import type { TermsSchema } from '../../segment/field-schema.js'
import type { Snapshot } from '../../segment/snapshot.js'
import { BitsetScorer } from '../scorer/constant.js'
import { MAX_CLAUSES, tooManyClauses } from './clause-limit.js'
import { anyOf, constantScore } from './compound.js'
import { IndexedTerm } from './indexed-term.js'
import { outlined } from './outline.js'
import { TermWeight } from './term.js'
import type { TermSet } from './term-set.js'
import type { Weight } from './weight.js'

/** How a set of terms is scored: the `rewrite` option. */
export type Rewrite =
  | { readonly scoring: 'constant' }
  /** Its closest `limit` terms: by their own rarity, by closeness alone, or all as rare as the commonest of them. */
  | { readonly scoring: 'own' | 'closeness' | 'blended'; readonly limit: number }

const CONSTANT: Rewrite = { scoring: 'constant' }

const TOP_TERMS_SCORING = { '': 'own', boost_: 'closeness', blended_freqs_: 'blended' } as const

export function parseRewrite(name: string | undefined): Rewrite | undefined {
  if (name === undefined) return undefined
  if (/^constant_score(_blended|_boolean)?$/.test(name)) return CONSTANT
  if (name === 'scoring_boolean') return { scoring: 'own', limit: Infinity }
  const topTerms = /^top_terms_(|boost_|blended_freqs_)(\d+)$/.exec(name)
  if (!topTerms) throw illegalArgument(`Failed to parse rewrite_method [${name}]`)
  return { scoring: TOP_TERMS_SCORING[topTerms[1] as keyof typeof TOP_TERMS_SCORING], limit: Number(topTerms[2]) }
}

/** Matches the documents that have any term of the set. */
export function multiTermWeight(
  snapshot: Snapshot,
  schema: TermsSchema,
  terms: TermSet,
  boost: number,
  rewrite: Rewrite = CONSTANT,
): Weight {
  if (rewrite.scoring === 'constant') return unscoredTerms(schema.name, terms, boost)

  const expansions = closestTerms(snapshot, schema.name, terms, rewrite.limit)
  const commonest = Math.max(0, ...expansions.map(({ term }) => term.docFreq))
  const clauses = expansions.map(({ term, closeness }) => {
    const termBoost = Math.fround(boost * Math.max(0, closeness))
    if (rewrite.scoring === 'closeness') return constantScore(new TermWeight(snapshot, schema, term, 0), termBoost)
    return new TermWeight(snapshot, schema, term, termBoost, rewrite.scoring === 'blended' ? commonest : term.docFreq)
  })
  const { accepts, closeness } = terms
  return outlined(anyOf(clauses), {
    kind: 'terms',
    field: schema.name,
    boost,
    accepts,
    closeness,
    maxExpansions: rewrite.limit,
  })
}

function unscoredTerms(field: string, terms: TermSet, score: number): Weight {
  return {
    scorer({ segment }) {
      const inverted = segment.inverted(field)
      if (!inverted) return undefined
      const cursor = inverted.cursor()
      let matches: Bitset | undefined
      terms.select(inverted.dictionary, (ordinal) => {
        matches ??= Bitset.withCapacity(segment.docCount)
        cursor.open(ordinal).drainInto(matches)
      })
      return matches && new BitsetScorer(matches, score)
    },
    outline: () => ({ kind: 'terms', field, boost: score, accepts: terms.accepts }),
  }
}

interface Expansion {
  readonly term: IndexedTerm
  readonly closeness: number
}

/** Among equally close terms, the first in order win. */
function closestTerms(snapshot: Snapshot, field: string, terms: TermSet, limit: number): Expansion[] {
  const found = new Map<string, Expansion>()
  for (const leaf of snapshot.leaves) {
    const inverted = leaf.segment.inverted(field)
    if (!inverted) continue
    terms.select(inverted.dictionary, (ordinal, closeness) => {
      const text = inverted.dictionary.term(ordinal)
      const expansion = found.get(text) ?? { term: new IndexedTerm(snapshot, field, text), closeness }
      expansion.term.foundIn(leaf, ordinal, inverted.docFreq(ordinal))
      found.set(text, expansion)
    })
  }
  const expansions = [...found.values()]
  if (limit === Infinity && expansions.length > MAX_CLAUSES) throw tooManyClauses()
  const kept = Math.min(limit, MAX_CLAUSES)
  if (expansions.length <= kept) return expansions
  expansions.sort((left, right) => right.closeness - left.closeness || compareUtf8(left.term.text, right.term.text))
  return expansions.slice(0, kept)
}
