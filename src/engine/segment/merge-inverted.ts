import { Bitset } from '../bytes/bitset.js'
import type { Sliced } from '../tasks/slices.js'
import { DictionaryUnion } from './dictionary-union.js'
import { type FieldOutline, type InvertedField, type InvertedFieldData, InvertedFieldWriter } from './inverted-field.js'
import type { Postings } from './postings.js'
import type { Segment } from './segment.js'

/** In a map from old document numbers to new ones, marks a document that the merge leaves out. */
export const DROPPED = -1

/** How many blocks of postings are copied between two chances to pause. */
const BLOCKS_PER_STEP = 256

export interface MergeInput {
  readonly segment: Segment
  readonly docMap: Int32Array
  /** If it loses no document, what is added to the number of each. */
  readonly base: number | undefined
}

interface FieldInput extends MergeInput {
  readonly field: InvertedField
  readonly cursor: Postings
}

export function* mergeInvertedField(
  name: string,
  segments: readonly MergeInput[],
  docCount: number,
): Sliced<InvertedFieldData> {
  const inputs = segments.flatMap((input): FieldInput[] => {
    const field = input.segment.inverted(name)
    return field ? [{ ...input, field, cursor: field.cursor() }] : []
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
  const copier = new PostingsCopier(inputs, writer, outline.detail === 'positions', docCount)
  while (copier.copySome()) yield
  return writer.finish(copier.countDocsWithTerms())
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

/** Goes through the terms of all inputs in order, and hands each one's postings to the writer a block at a time. */
class PostingsCopier {
  private readonly terms: DictionaryUnion
  /** Which of the current term's holders is being read. */
  private place = 0
  private hasTerm: boolean
  /** Of the inputs that lose documents, those that are left and have a term. */
  private readonly survivors: Bitset

  constructor(
    private readonly inputs: readonly FieldInput[],
    private readonly writer: InvertedFieldWriter,
    private readonly withPositions: boolean,
    docCount: number,
  ) {
    this.terms = new DictionaryUnion(inputs.map(({ field }) => field.dictionary))
    this.survivors = Bitset.withCapacity(docCount)
    this.hasTerm = this.terms.next()
    if (this.hasTerm) this.openHolder()
  }

  /** Returns whether there is more. */
  copySome(): boolean {
    const { terms, inputs, writer } = this
    for (let block = 0; block < BLOCKS_PER_STEP && this.hasTerm; block++) {
      if (this.copyBlock(inputs[terms.holders[this.place]])) continue
      if (++this.place === terms.holderCount) {
        const first = terms.holders[0]
        writer.finishTerm(inputs[first].field.dictionary.strings, terms.ordinals[first])
        this.place = 0
        this.hasTerm = terms.next()
      }
      if (this.hasTerm) this.openHolder()
    }
    writer.flush()
    return this.hasTerm
  }

  countDocsWithTerms(): number {
    const whole = this.inputs.filter(({ base }) => base !== undefined)
    return whole.reduce((sum, { field }) => sum + field.data.postings.docCount, this.survivors.count())
  }

  private openHolder(): void {
    const holder = this.terms.holders[this.place]
    this.inputs[holder].cursor.open(this.terms.ordinals[holder])
  }

  /** Returns whether the input has another block of the term. */
  private copyBlock({ cursor, docMap, base }: FieldInput): boolean {
    const { pending } = this.writer
    const { docs, positionGaps } = pending
    const first = docs.length
    const firstPosition = positionGaps.length
    const hasMore = cursor.readBlock(pending, base ?? 0, this.withPositions)
    if (base !== undefined) return hasMore
    pending.renumber(first, firstPosition, docMap)
    for (let entry = first; entry < docs.length; entry++) this.survivors.add(docs.items[entry])
    return hasMore
  }
}
