import { describe, expect, test } from 'vitest'
import { Random, seeds } from '../../../test/support/random.js'
import { buildSegment, drawDocuments, type PlainDocument } from '../../../test/support/segments.js'
import { IntList } from '../bytes/lists.js'
import { MemoryRecords } from '../store/memory-records.js'
import { runAtOnce } from '../tasks/slices.js'
import { IdKey } from './document-table.js'
import type { InvertedField } from './inverted-field.js'
import { mergeSegments } from './merge.js'
import { decodeLength, encodeLength } from './norms.js'
import type { Postings } from './postings.js'
import { NO_MORE_DOCS } from './postings-format.js'
import { Segment } from './segment.js'

const byBytes = (left, right) => Buffer.compare(Buffer.from(left), Buffer.from(right))
const byValue = (left, right) => (left < right ? -1 : left > right ? 1 : 0)

/** The twin: term -> document -> positions, with the terms in byte order. */
function plainPostings(documents: PlainDocument[]) {
  const postings = new Map<string, Map<number, number[]>>()
  documents.forEach(({ words = [] }, doc) => {
    words.forEach((word, position) => {
      const docs = postings.get(word) ?? new Map()
      postings.set(word, docs.set(doc, [...(docs.get(doc) ?? []), position]))
    })
  })
  return [...postings].sort(([left], [right]) => byBytes(left, right))
}

function positionsAt(postings: Postings) {
  const positions = new IntList()
  postings.readPositions(positions)
  return [...positions.copy()]
}

function readPostings(field: InvertedField) {
  return Array.from({ length: field.dictionary.size }, (_, ordinal) => {
    const postings = field.postings(ordinal)
    const docs = []
    while (postings.next() !== NO_MORE_DOCS) docs.push([postings.doc, positionsAt(postings)])
    return [field.dictionary.term(ordinal), docs]
  })
}

function expectToHold(segment: Segment, documents: PlainDocument[]) {
  const words = segment.inverted('words') as InvertedField
  const tags = segment.inverted('tags') as InvertedField
  const numbers = segment.numeric('numbers')
  const places = (column, doc) =>
    Array.from({ length: column.end(doc) - column.start(doc) }, (_, at) => column.start(doc) + at)

  const expectedPostings = plainPostings(documents).map(([term, docs]) => [term, [...docs]])
  expect(JSON.stringify(readPostings(words))).toBe(JSON.stringify(expectedPostings))
  expect(words.data.postings.docCount).toBe(documents.filter((document) => document.words?.length).length)
  expect(words.data.postings.totalTermFreq).toBe(documents.flatMap((document) => document.words ?? []).length)

  const actual = documents.map((document, doc) => [
    segment.find(new IdKey().set(document.id)),
    segment.document(doc).source.toString(),
    words.present.has(doc),
    words.norms?.[doc],
    places(tags.column, doc).map((place) => tags.dictionary.term(tags.column.ordinals[place])),
    places(numbers, doc).map((place) => numbers.exactInteger(place)),
  ])
  const expected = documents.map((document, doc) => [
    doc,
    `source of ${document.id}`,
    document.words !== undefined,
    encodeLength(document.words?.length ?? 0),
    [...new Set(document.tags)].sort(byBytes),
    document.numbers.toSorted(byValue),
  ])
  expect(actual.map(String)).toEqual(expected.map(String))
}

describe.each(seeds(8))('seed %i', (seed) => {
  test('a segment holds what its documents said', () => {
    const random = new Random(seed)
    const documents = drawDocuments(random, random.pick([40, 128, 129, 256, 1500]))
    expectToHold(buildSegment(documents).segment, documents)
  })

  test('seeking finds what stepping would, and block bounds hold', () => {
    const random = new Random(seed)
    const documents = drawDocuments(random, 3000)
    const field = buildSegment(documents).segment.inverted('words') as InvertedField
    const scorer = { score: (freq, norm) => freq / (freq + decodeLength(norm)) }
    for (const [term, docs] of plainPostings(documents).slice(0, 30)) {
      const postings = field.postings(field.dictionary.find(Buffer.from(term)))
      const stride = random.pick([3, 40, 900])
      const all = [...docs.keys()]
      const actual = []
      const expected = []
      let passed = 0
      for (let target = 0; target < documents.length + stride; target += random.below(stride)) {
        while (all[passed] < target) passed++
        const doc = all[passed] ?? NO_MORE_DOCS
        expected.push([doc, docs.get(doc)?.length, docs.get(doc), true].join())
        if (postings.seek(target) === NO_MORE_DOCS) {
          actual.push([NO_MORE_DOCS, undefined, undefined, true].join())
          continue
        }
        const bound = postings.blockCount > 1 ? postings.blockBound(postings.block, postings.block, scorer) : Infinity
        const bounded = scorer.score(postings.freq(), field.norms?.[postings.doc]) <= bound
        actual.push([postings.doc, postings.freq(), positionsAt(postings), bounded].join())
      }
      expect(actual).toEqual(expected)
    }
  })

  test('a merge holds the live documents, in order', () => {
    const random = new Random(seed)
    const batches = random.list(random.between(2, 6), (batch) =>
      drawDocuments(random, random.pick([1, 30, 500]) + (batch ? 0 : 40), `${batch}-`),
    )
    const { data, records } = runAtOnce(mergeSegments(batches.map(buildSegment)))
    const merged = new Segment('merged', data, runAtOnce(MemoryRecords.join(records)))
    expectToHold(
      merged,
      batches.flat().filter((document) => !document.deleted),
    )
  })
})

test('lengths are exact up to 40, and then keep four significant bits', () => {
  const rounded = [0, 1, 39, 40, 41, 42, 100, 1000, 2 ** 31 - 1].map((length) => decodeLength(encodeLength(length)))
  expect(rounded).toEqual([0, 1, 39, 40, 40, 42, 96, 984, 2013265944])
  expect(encodeLength(2 ** 31 - 1)).toBe(255)
})
