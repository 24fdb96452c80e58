import { ByteWriter } from '../../src/engine/bytes/byte-writer.js'
import { Deletions } from '../../src/engine/segment/deletions.js'
import { IdKey } from '../../src/engine/segment/document-table.js'
import type { TermSource, TermsSchema } from '../../src/engine/segment/field-schema.js'
import { ParsedDocument } from '../../src/engine/segment/parsed-document.js'
import type { FrozenSegment } from '../../src/engine/segment/snapshot.js'
import { writeRecord } from '../../src/engine/segment/stored-record.js'
import { WriteBuffer } from '../../src/engine/segment/write-buffer.js'
import { runAtOnce } from '../../src/engine/tasks/slices.js'
import type { Random } from './random.js'

/** A document in the plain form that the brute-force twins work on. */
export interface PlainDocument {
  id: string
  /** Absent when the document does not have the field. */
  words: string[] | undefined
  tags: string[]
  numbers: (number | bigint)[]
  deleted: boolean
}

const splitAtSpaces: TermSource = {
  emitTerms(bytes, start, end, sink) {
    const words = bytes.toString('utf8', start, end).split(' ').filter(Boolean)
    for (const [position, word] of words.entries())
      sink.addTerm(Buffer.from(word), 0, Buffer.byteLength(word), position)
    return words.length
  },
}

export const WORDS: TermsSchema = {
  name: 'words',
  analyzer: splitAtSpaces,
  detail: 'positions',
  norms: true,
  ordinals: false,
  positionGap: 100,
}
const TAGS: TermsSchema = {
  name: 'tags',
  analyzer: undefined,
  detail: 'docs',
  norms: false,
  ordinals: true,
  positionGap: 0,
}

export const VOCABULARY = [...'abcdefgh', 'é', '茶', '🍵', ...Array.from({ length: 300 }, (_, place) => `w${place}`)]
const HUGE_NUMBERS = [2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 1n, 2n ** 63n - 2n, -(2n ** 63n), -(2n ** 53n) - 1n]

/** Each call draws its own habits too: short or long texts, one value or several, few or many deletions. */
export function drawDocuments(random: Random, count: number, idPrefix = ''): PlainDocument[] {
  const longest = random.pick([3, 12, 60])
  const mostValues = random.pick([1, 1, 3])
  const deletedShare = random.pick([0, 0, 0.1, 0.6])
  const hugeShare = random.pick([0, 0, 0.1])
  const drift = random.pick([0, 0.1])
  return random.list(count, (place) => ({
    id: `${idPrefix}${place}`,
    words: random.chance(0.05)
      ? undefined
      : random.list(random.chance(0.002) ? 900 : random.below(longest), () => random.pickSkewed(VOCABULARY)),
    tags: random.list(random.between(0, mostValues), () => random.pickSkewed(VOCABULARY)),
    numbers: random.list(random.between(0, mostValues), () =>
      random.chance(hugeShare) ? random.pick(HUGE_NUMBERS) : random.between(-50, 50) + Math.floor(place * drift),
    ),
    deleted: random.chance(deletedShare),
  }))
}

export function parsePlain(document: Pick<PlainDocument, 'words' | 'tags' | 'numbers'>): ParsedDocument {
  const parsed = new ParsedDocument()
  if (document.words) parsed.addString(WORDS, document.words.join(' '))
  for (const tag of document.tags) parsed.addString(TAGS, tag)
  for (const number of document.numbers) parsed.addNumber('numbers', number)
  return parsed
}

export function buildSegment(documents: readonly PlainDocument[]): FrozenSegment {
  const buffer = new WriteBuffer()
  const deletions = new Deletions()
  for (const document of documents) {
    const bytes = Buffer.from(`source of ${document.id}`)
    const record = new ByteWriter()
    writeRecord(record, { id: document.id, bytes, start: 0, end: bytes.length }, 0, 1, undefined)
    const doc = buffer.add(new IdKey().set(document.id), record.bytes, 0, record.length, parsePlain(document))
    if (document.deleted) deletions.add(doc)
  }
  return { segment: runAtOnce(buffer.toSegment('test')), ...deletions.freeze() }
}
