import { describe, expect, test } from 'vitest'
import { Random, seeds } from '../../../../test/support/random.js'
import {
  buildSegment,
  drawDocuments,
  type PlainDocument,
  VOCABULARY,
  WORDS,
} from '../../../../test/support/segments.js'
import { decodeLength, encodeLength } from '../../segment/norms.js'
import { Snapshot } from '../../segment/snapshot.js'
import { runAtOnce } from '../../tasks/slices.js'
import { collectMatches } from '../collect.js'
import type { TopHits } from '../hits/hit.js'
import { TopScores } from '../hits/top-scores.js'
import { TopSorted } from '../hits/top-sorted.js'
import type { FieldSort } from '../sort/field-sort.js'
import { KeywordKey } from '../sort/keyword-key.js'
import { NumericKey } from '../sort/numeric-key.js'
import { compareRows } from '../sort/sort-key.js'
import { allDocs, allOf, anyOf, bestOf, constantScore, withOptional, without } from '../weight/compound.js'
import { IndexedTerm } from '../weight/indexed-term.js'
import { multiTermWeight } from '../weight/multi-term.js'
import { numericRange } from '../weight/numeric.js'
import { phraseWeight } from '../weight/phrase.js'
import { TermWeight } from '../weight/term.js'
import { prefixedTerms } from '../weight/term-set.js'
import type { Weight } from '../weight/weight.js'

/** A weight, and the same query as a function of one document: its score, or `undefined` if it does not match. */
interface Twins {
  weight: Weight
  score(document: PlainDocument): number | undefined
}

class Corpus {
  readonly documents: PlainDocument[]
  readonly snapshot: Snapshot
  private readonly docCount: number
  private readonly averageLength: number

  constructor(private readonly random: Random) {
    const batches = random.list(random.between(1, 3), (batch) =>
      drawDocuments(random, random.pick([50, 700, 5000]), `${batch}-`),
    )
    this.documents = batches.flat()
    this.snapshot = new Snapshot(batches.map(buildSegment))
    this.docCount = this.documents.filter(({ words }) => words?.length).length
    this.averageLength = this.documents.flatMap(({ words }) => words ?? []).length / this.docCount
  }

  draw(depth: number): Twins {
    const { random } = this
    if (depth === 0)
      return random.pick([this.term, this.term, this.term, this.phrase, this.range, this.prefix]).call(this)
    const clauses = random.list(random.between(2, depth === 1 ? 8 : 4), () => this.draw(random.below(depth)))
    const weights = clauses.map(({ weight }) => weight)
    const [first, second] = clauses
    const sum = (scores) => scores.reduce((total, score) => total + score, 0)
    const combined = (weight, least, combine): Twins => ({
      weight,
      score(document) {
        const scores = clauses.flatMap((clause) => clause.score(document) ?? [])
        return scores.length >= least ? combine(scores) : undefined
      },
    })
    const onFirst = (weight, change): Twins => ({
      weight,
      score: (document) =>
        first.score(document) === undefined ? undefined : change(first.score(document), second.score(document)),
    })
    const tie = random.pick([0, 0.25])
    return random.pick([
      () => combined(anyOf(weights), 1, sum),
      () => combined(anyOf(weights), 1, sum),
      () => combined(anyOf(weights, 2), 2, sum),
      () => combined(allOf(weights), clauses.length, sum),
      () => combined(bestOf(weights, tie), 1, (scores) => Math.max(...scores) * (1 - tie) + sum(scores) * tie),
      () => onFirst(without(first.weight, second.weight), (main, other) => (other === undefined ? main : undefined)),
      () => onFirst(withOptional(first.weight, second.weight), (main, other) => main + (other ?? 0)),
      () => onFirst(constantScore(first.weight, 2), () => 2),
    ])()
  }

  private term(): Twins {
    const word = this.random.pickSkewed(VOCABULARY.slice(0, 60))
    const boost = this.random.pick([1, 1, 3, 0])
    const weight = new TermWeight(this.snapshot, WORDS, IndexedTerm.lookUp(this.snapshot, 'words', word), boost)
    return { weight, score: this.bm25([word], boost) }
  }

  private phrase(): Twins {
    const words = this.random.list(this.random.between(2, 3), () => this.random.pickSkewed(VOCABULARY.slice(0, 8)))
    const slots = words.map((word, offset) => ({ offset, terms: [word] }))
    return { weight: phraseWeight(this.snapshot, WORDS, slots, 0, 1), score: this.bm25(words, 1) }
  }

  private range(): Twins {
    const min = this.random.pick([this.random.between(-60, 300), -Infinity, 2n ** 53n + 1n])
    const max = this.random.pick([this.random.between(-20, 400), Infinity, 2n ** 63n - 2n])
    const score = ({ numbers }) => (numbers.some((value) => value >= min && value <= max) ? 1 : undefined)
    return { weight: numericRange('numbers', { min, max }, 1), score }
  }

  private prefix(): Twins {
    const prefix = `w${this.random.between(1, 30)}`
    const score = ({ words }) => (words?.some((word) => word.startsWith(prefix)) ? 1 : undefined)
    return { weight: multiTermWeight(this.snapshot, WORDS, prefixedTerms(prefix), 1), score }
  }

  /** The textbook formula, in doubles. */
  private bm25(phrase: string[], boost: number): Twins['score'] {
    const docFreqs = phrase.map((word) => this.documents.filter(({ words }) => words?.includes(word)).length)
    const idf = docFreqs.reduce(
      (sum, docFreq) => sum + Math.log(1 + (this.docCount - docFreq + 0.5) / (docFreq + 0.5)),
      0,
    )
    return ({ words = [] }) => {
      const freq = words.filter((_, start) => phrase.every((word, offset) => words[start + offset] === word)).length
      const length = decodeLength(encodeLength(words.length))
      return freq === 0
        ? undefined
        : (boost * idf * freq * 2.2) / (freq + 1.2 * (0.25 + (0.75 * length) / this.averageLength))
    }
  }
}

/** Every match, by filling windows. */
function allMatches(snapshot: Snapshot, weight: Weight) {
  const matches: { doc: number; score: number }[] = []
  let docBase = 0
  const collect = ({ docs, scores, count }) => {
    for (let entry = 0; entry < count; entry++) matches.push({ doc: docBase + docs[entry], score: scores[entry] })
  }
  const enter = (leaf) => {
    docBase = leaf.docBase
  }
  runAtOnce(collectMatches(snapshot, weight, { enter, collect }))
  return matches
}

/** Every match, by probing each document. */
function probedMatches(snapshot: Snapshot, weight: Weight) {
  return snapshot.leaves.flatMap((leaf) => {
    const scorer = weight.scorer(leaf)
    const matches = []
    for (let doc = 0; scorer && doc < leaf.segment.docCount; doc++) {
      if (scorer.probe(doc) === doc) matches.push({ doc, score: scorer.score() })
    }
    expect(matches.length).toBeGreaterThanOrEqual(scorer?.minCount ?? 0)
    expect(matches.length).toBeLessThanOrEqual(scorer?.maxCount ?? 0)
    return matches
      .filter(({ doc }) => !leaf.deleted?.has(doc))
      .map(({ doc, score }) => ({ doc: leaf.docBase + doc, score }))
  })
}

function topOf(snapshot: Snapshot, weight: Weight, top: TopHits) {
  runAtOnce(collectMatches(snapshot, weight, top))
  return top.hits().map(({ leaf, doc, score, sortValues }) => ({ doc: leaf.docBase + doc, score, sortValues }))
}

describe.each(seeds(10))('seed %i', (seed) => {
  const random = new Random(seed)
  const corpus = new Corpus(random)
  const { snapshot, documents } = corpus

  test('scorers match and score as the brute-force twin does', () => {
    for (let round = 0; round < 12; round++) {
      const twins = corpus.draw(random.below(3))
      const expected = documents
        .map((document, doc) => ({ doc, score: document.deleted ? undefined : twins.score(document) }))
        .filter(({ score }) => score !== undefined)
      const filled = allMatches(snapshot, twins.weight)
      expect(filled.map(({ doc }) => doc).join()).toBe(expected.map(({ doc }) => doc).join())
      expect(
        filled.filter(({ score }, place) => Math.abs(score - expected[place].score) > 1e-5 * score + 1e-6),
      ).toEqual([])
      expect(JSON.stringify(probedMatches(snapshot, twins.weight))).toBe(JSON.stringify(filled))
    }
  })

  test('skipping leaves the best hits as they are', () => {
    for (let round = 0; round < 60; round++) {
      const { weight } = corpus.draw(random.below(4))
      const size = random.pick([1, 10, 100])
      const expected = allMatches(snapshot, weight).sort((left, right) => right.score - left.score)
      const actual = topOf(snapshot, weight, new TopScores(size)).map(({ doc, score }) => ({ doc, score }))
      expect(actual).toEqual(expected.slice(0, size))
    }
  })

  test('an assured score is reached by that many live matches', () => {
    let assuredAny = false
    for (let round = 0; round < 60; round++) {
      const { weight } = corpus.draw(random.below(3))
      const [leaf, count] = [random.pick(snapshot.leaves), random.pick([1, 10, 100])]
      const assured = weight.scorer(leaf)?.assuredScore(count, leaf.deleted) ?? 0
      if (assured === 0) continue
      assuredAny = true
      const inLeaf = ({ doc }) => doc >= leaf.docBase && doc < leaf.docBase + leaf.segment.docCount
      const reaching = allMatches(snapshot, weight).filter((match) => inLeaf(match) && match.score >= assured)
      expect(reaching.length).toBeGreaterThanOrEqual(count)
    }
    expect(assuredAny).toBe(true)
  })

  test('sorting and paging agree with sorting everything', () => {
    for (let round = 0; round < 10; round++) {
      const columns = random.list(random.between(1, 2), () => {
        const name = random.pick(['numbers', 'numbers', 'tags'] as const)
        const sort = {
          name,
          descending: random.chance(0.5),
          mode: random.pick(['min', 'max']),
          missing: random.pick(['_first', '_last', name === 'tags' ? 'cc' : 7]),
        } as FieldSort
        const key = name === 'tags' ? new KeywordKey(name, sort) : new NumericKey(name, sort, 'long')
        const extreme =
          name === 'tags' ? null : (sort.missing === '_first') === sort.descending ? 2n ** 63n - 1n : -(2n ** 63n)
        const value = (document: PlainDocument) => {
          const rising = document[name].toSorted((left, right) => key.compare(left, right) * (sort.descending ? -1 : 1))
          return (
            rising.at(sort.mode === 'min' ? 0 : -1) ?? (String(sort.missing).startsWith('_') ? extreme : sort.missing)
          )
        }
        return { key, value }
      })
      const keys = columns.map(({ key }) => key)
      const weight = random.chance(0.5) ? allDocs(1) : corpus.draw(1).weight
      const rows = allMatches(snapshot, weight).map((match) => ({
        ...match,
        sortValues: columns.map(({ value }) => value(documents[match.doc])),
      }))
      rows.sort((left, right) => compareRows(keys, left.sortValues, right.sortValues))
      const after = random.chance(0.5) ? random.pick(rows)?.sortValues : undefined
      const expected = rows.filter(({ sortValues }) => !after || compareRows(keys, sortValues, after) > 0).slice(0, 15)
      expect(topOf(snapshot, weight, new TopSorted(15, keys, after))).toEqual(expected)
    }
  })
})
