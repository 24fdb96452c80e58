import { Bitset } from '../bytes/bitset.js'
import { IntList } from '../bytes/lists.js'
import type { Sliced } from '../tasks/slices.js'
import { DictionaryUnion } from './dictionary-union.js'
import { type FieldOutline, type InvertedField, type InvertedFieldData, InvertedFieldWriter } from './inverted-field.js'
import type { Postings } from './postings.js'
import { NO_MORE_DOCS } from './postings-format.js'
import type { Segment } from './segment.js'

/** In a map from old document numbers to new ones, marks a document that the merge leaves out. */
export const DROPPED = -1

/** How many postings are copied between two chances to pause. */
const STRIDE = 1 << 14

export interface MergeInput {
  readonly segment: Segment
  readonly docMap: Int32Array
}

interface FieldInput {
  readonly field: InvertedField
  readonly cursor: Postings
  readonly docMap: Int32Array
}

export function* mergeInvertedField(
  name: string,
  segments: readonly MergeInput[],
  docCount: number,
): Sliced<InvertedFieldData> {
  const inputs = segments.flatMap(({ segment, docMap }): FieldInput[] => {
    const field = segment.inverted(name)
    return field ? [{ field, cursor: field.cursor(), docMap }] : []
  })
  const outline = yield* mergeOutlines(inputs, docCount)
  const inputBytes = inputs.reduce((sum, { field }) => sum + field.data.postings.bytes.length, 0)
  // Gaps between documents grow a little as segments join.
  const writer = new InvertedFieldWriter(
    outline,
    docCount,
    inputs[0].field.column !== undefined,
    Math.ceil(inputBytes * 1.08),
  )
  const positions = outline.detail === 'positions' ? new IntList() : undefined
  const terms = new DictionaryUnion(inputs.map(({ field }) => field.dictionary))

  let copied = 0
  while (terms.next()) {
    for (let place = 0; place < terms.holderCount; place++) {
      const holder = terms.holders[place]
      const { docFreq } = inputs[holder].cursor.open(terms.ordinals[holder])
      while (copyPostings(inputs[holder], writer, positions)) yield
      copied += docFreq
      if (copied < STRIDE) continue
      copied = 0
      yield
    }
    const first = terms.holders[0]
    writer.finishTerm(inputs[first].field.dictionary.strings, terms.ordinals[first])
  }
  return writer.finish()
}

function* mergeOutlines(inputs: readonly FieldInput[], docCount: number): Sliced<FieldOutline> {
  // A mapping can turn norms off, and never on again.
  const norms = inputs.every(({ field }) => field.norms) ? new Uint8Array(docCount) : undefined
  const present = Bitset.withCapacity(docCount)
  for (const { field, docMap } of inputs) {
    for (let doc = 0; doc < docMap.length; doc++) {
      if (docMap[doc] === DROPPED || !field.present.has(doc)) continue
      present.add(docMap[doc])
      if (norms && field.norms) norms[docMap[doc]] = field.norms[doc]
    }
    yield
  }
  const { name, detail } = inputs[0].field.data
  return { name, detail, norms, present: present.words }
}

/** Copies up to a stride of the term that the cursor is on, and returns whether there may be more. */
function copyPostings(
  { cursor, docMap }: FieldInput,
  writer: InvertedFieldWriter,
  positions: IntList | undefined,
): boolean {
  for (let count = 0; count < STRIDE; count++) {
    const doc = cursor.next()
    if (doc === NO_MORE_DOCS) return false
    if (docMap[doc] === DROPPED) continue
    if (positions) {
      positions.length = 0
      cursor.readPositions(positions)
    }
    writer.addDoc(docMap[doc], cursor.freq(), positions?.items, 0)
  }
  return true
}
