import { Bitset } from '../bytes/bitset.js'
import { ByteStrings, type ByteStringsData } from '../bytes/byte-strings.js'
import type { TermsSchema } from './field-schema.js'
import { OrdinalColumn, OrdinalColumnBuilder, type OrdinalColumnData } from './ordinal-column.js'
import { PostingList } from './posting-list.js'
import { Postings } from './postings.js'
import { fullBlockDocs, type PostingsData, PostingsWriter } from './postings-writer.js'
import { TermDictionary } from './term-dictionary.js'

export type InvertedFieldData = {
  readonly name: string
  readonly detail: TermsSchema['detail']
  readonly terms: ByteStringsData
  readonly postings: PostingsData
  readonly norms: Uint8Array | undefined
  readonly column: OrdinalColumnData | undefined
  /** A bit for each document that has a value, even one that gave no term. */
  readonly present: Int32Array
}

/** One string field of a segment: its terms, the documents of each, and the terms of each document. */
export class InvertedField {
  readonly dictionary: TermDictionary
  /** Each document's length, encoded. */
  readonly norms: Uint8Array | undefined
  readonly column: OrdinalColumn | undefined
  readonly present: Bitset
  private readonly view: DataView

  constructor(readonly data: InvertedFieldData) {
    const { bytes } = data.postings
    this.dictionary = new TermDictionary(data.terms)
    this.norms = data.norms
    this.column = data.column && new OrdinalColumn(data.column)
    this.present = new Bitset(data.present)
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  }

  /** How many documents have the term, deleted ones included. */
  docFreq(ordinal: number): number {
    return this.data.postings.docFreqs[ordinal]
  }

  /** A document's terms in order. A field that keeps no column has none. */
  termsOf(doc: number): string[] {
    const { column, dictionary } = this
    const terms: string[] = []
    if (!column) return terms
    for (let place = column.start(doc); place < column.end(doc); place++) {
      terms.push(dictionary.term(column.ordinals[place]))
    }
    return terms
  }

  /** A cursor that is not on any term yet: call `open`, as often as needed. */
  cursor(): Postings {
    return new Postings(this.data.postings, this.view)
  }

  postings(ordinal: number): Postings {
    return this.cursor().open(ordinal)
  }
}

export type FieldOutline = Pick<InvertedFieldData, 'name' | 'detail' | 'norms' | 'present'>

/** Writes a field from its terms in order, whether they come from new documents or from a merge. */
export class InvertedFieldWriter {
  /** The caller appends the current term's postings here. */
  readonly pending = new PostingList()
  private readonly terms = new ByteStrings()
  private readonly postings: PostingsWriter
  private readonly column: OrdinalColumnBuilder | undefined

  constructor(
    private readonly outline: FieldOutline,
    docCount: number,
    withColumn: boolean,
    expectedBytes?: number,
  ) {
    this.postings = new PostingsWriter(outline.norms, expectedBytes)
    this.column = withColumn ? new OrdinalColumnBuilder(docCount) : undefined
  }

  /** Writes most of what is pending, so that a common term need not be held whole. */
  flush(): void {
    this.fillColumn(fullBlockDocs(this.pending.docs.length))
    this.postings.writeFullBlocks(this.pending)
  }

  /** Names the term whose documents were just added. A term with none is left out. */
  finishTerm(source: ByteStrings, entry: number): void {
    if (this.pending.docs.length === 0) return
    this.fillColumn(this.pending.docs.length)
    this.postings.finishTerm(this.pending)
    this.terms.pushEntryOf(source, entry)
  }

  /** @param docCount How many documents have a term. */
  finish(docCount: number): InvertedFieldData {
    const column = this.column?.finish()
    return { ...this.outline, terms: this.terms.toData(), postings: this.postings.finish(docCount), column }
  }

  private fillColumn(count: number): void {
    const { column, terms } = this
    const docs = this.pending.docs.items
    for (let entry = 0; column && entry < count; entry++) column.add(docs[entry], terms.count)
  }
}
