import type { Numeric } from '../json/value.js'
import type { TermsSchema, VectorSchema } from './field-schema.js'

/**
 * The values of one document on their way to a write buffer. They wait here so that a document with a bad value leaves
 * no trace. One instance is cleared and filled again for each document; entries past the counts are stale.
 */
export class ParsedDocument {
  stringCount = 0
  readonly stringFields: TermsSchema[] = []
  readonly stringBytes: Buffer[] = []
  readonly stringStarts: number[] = []
  readonly stringEnds: number[] = []

  numberCount = 0
  readonly numberFields: string[] = []
  readonly numbers: Numeric[] = []

  vectors: { readonly field: VectorSchema; readonly vector: Float32Array }[] | undefined

  /**
   * The document's nested objects, at every depth, each after those inside it. They become hidden documents that lie
   * just before this one in a segment.
   */
  nested: ParsedDocument[] | undefined

  /** The fields that had a value which was not indexed, for `_ignored`. */
  ignored: string[] | undefined

  clear(): void {
    this.stringCount = 0
    this.numberCount = 0
    this.vectors = undefined
    this.nested = undefined
    this.ignored = undefined
  }

  /** Adds a value given as valid UTF-8. The bytes must stay as they are until the document has been written. */
  addBytes(field: TermsSchema, bytes: Buffer, start: number, end: number): void {
    const slot = this.stringCount++
    this.stringFields[slot] = field
    this.stringBytes[slot] = bytes
    this.stringStarts[slot] = start
    this.stringEnds[slot] = end
  }

  addString(field: TermsSchema, value: string): void {
    const bytes = Buffer.from(value)
    this.addBytes(field, bytes, 0, bytes.length)
  }

  /** Adds a value to the field's numeric column. It must not be NaN. */
  addNumber(field: string, value: Numeric): void {
    const slot = this.numberCount++
    this.numberFields[slot] = field
    this.numbers[slot] = value
  }

  /** Adds the strings and numbers of another. */
  addAll(other: ParsedDocument): void {
    for (let slot = 0; slot < other.stringCount; slot++) {
      this.addBytes(other.stringFields[slot], other.stringBytes[slot], other.stringStarts[slot], other.stringEnds[slot])
    }
    for (let slot = 0; slot < other.numberCount; slot++) this.addNumber(other.numberFields[slot], other.numbers[slot])
  }

  /** A document has at most one vector in a field. */
  addVector(field: VectorSchema, vector: Float32Array): void {
    this.vectors ??= []
    this.vectors.push({ field, vector })
  }
}
