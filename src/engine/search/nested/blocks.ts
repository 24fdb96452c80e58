import { Bitset } from '../../bytes/bitset.js'
import { NESTED_PATH_FIELD } from '../../mapping/nesting.js'
import type { Segment } from '../../segment/segment.js'
import type { Leaf } from '../../segment/snapshot.js'
import type { SearchContext } from '../context.js'
import { BitsetScorer } from '../scorer/constant.js'
import { NO_MORE_DOCS } from '../scorer/scorer.js'
import { plainWeight, type Weight } from '../weight/weight.js'

// A document and its nested objects lie together in a segment, each object before the one that holds it:
//
//   orders.lines  orders.lines  orders  orders.lines  orders  (the document)
//
// So what holds an object is the next document of the level above, and what an object holds lies between it and the
// one before it on its own level.

const levels = new WeakMap<Segment, Map<string, Level>>()

/** A segment's documents at one level of nesting, deleted ones included. */
export class Level {
  private constructor(readonly members: Bitset) {}

  /** The empty path gives the documents themselves. */
  static of({ segment }: Leaf, path: string): Level {
    const byPath = levels.get(segment) ?? new Map<string, Level>()
    const level = byPath.get(path) ?? new Level(findMembers(segment, path))
    levels.set(segment, byPath.set(path, level))
    return level
  }

  /** The first member from `doc` on, or `NO_MORE_DOCS`. */
  from(doc: number): number {
    const member = this.members.nextFrom(doc)
    return member < 0 ? NO_MORE_DOCS : member
  }

  /** The last member before `doc`, or -1. */
  before(doc: number): number {
    return this.members.lastBefore(doc)
  }

  /** The members from `start` up to, and not including, `end`. */
  between(start: number, end: number): number[] {
    const found: number[] = []
    for (let member = this.from(start); member < end; member = this.from(member + 1)) found.push(member)
    return found
  }
}

/** Matches the documents of one level. */
export function levelWeight(path: string): Weight {
  return plainWeight((leaf) => new BitsetScorer(Level.of(leaf, path).members, 0))
}

/** The document that a nested object belongs to. A document is its own. */
export function rootOf({ segment }: Leaf, doc: number): number {
  let root = doc
  while (segment.isNested(root)) root++
  return root
}

/** The path of a nested object, or the empty one for a document. */
export function pathOf({ segment }: Leaf, doc: number): string {
  const paths = segment.inverted(NESTED_PATH_FIELD.name)
  return paths?.column && segment.isNested(doc) ? paths.dictionary.term(paths.column.ordinals[doc]) : ''
}

function findMembers(segment: Segment, path: string): Bitset {
  const members = Bitset.withCapacity(segment.docCount)
  const paths = segment.inverted(NESTED_PATH_FIELD.name)
  const ordinal = paths?.dictionary.find(Buffer.from(path)) ?? -1
  if (ordinal >= 0) paths?.postings(ordinal).drainInto(members)
  for (let doc = 0; path === '' && doc < segment.docCount; doc++) if (!segment.isNested(doc)) members.add(doc)
  return members
}

/** Scorers also meet deleted documents and those of other levels of nesting, on which a script might fail. */
export function searchedDocs({ nestedPath }: SearchContext, leaf: Leaf): (doc: number) => boolean {
  const level = leaf.segment.data.nestedCount > 0 ? Level.of(leaf, nestedPath).members : undefined
  return (doc) => !leaf.deleted?.has(doc) && (level?.has(doc) ?? nestedPath === '')
}
