import { ByteStrings } from '../bytes/byte-strings.js'
import { IntList } from '../bytes/lists.js'
import { type Sliced, waitFor } from '../tasks/slices.js'
import type { Assistant, Inversion } from './assistant.js'
import { FieldInverter } from './field-inverter.js'
import type { TermsSchema } from './field-schema.js'
import type { InvertedFieldData } from './inverted-field.js'
import type { ValueChunk } from './token-recorder.js'

/** Analyzing this much takes a millisecond or two. */
const CHUNK_BYTES = 64 * 1024
/** What a value counts for beside its bytes, so that empty values fill a chunk too. */
const VALUE_OVERHEAD = 8

/** The values of one string field in a write buffer. An assistant that takes the field analyzes them as they come. */
export class BufferedField {
  /** Kept until the end, in case the assistant gives up. */
  private readonly chunks: ValueChunk[] = []
  private readonly values = new ByteStrings()
  private readonly docs = new IntList()
  private uncutBytes = 0
  private inversion: Inversion | undefined
  private assisted: Promise<InvertedFieldData | undefined> | undefined

  constructor(
    private readonly schema: TermsSchema,
    private readonly assistant: Assistant | undefined,
  ) {}

  add(doc: number, bytes: Uint8Array, start: number, end: number): void {
    this.values.push(bytes, start, end)
    this.docs.push(doc)
    this.uncutBytes += end - start + VALUE_OVERHEAD
    if (this.uncutBytes < CHUNK_BYTES) return
    this.cutChunk()
    if (this.inversion) return
    this.inversion = this.assistant?.startInversion(this.schema, this.chunks.length * CHUNK_BYTES)
    if (!this.inversion) return
    for (const chunk of this.chunks) this.inversion.add(chunk)
  }

  /** Says that no more values will come, so that the assistant can finish while the caller does other work. */
  seal(docCount: number): void {
    if (this.docs.length > 0) this.cutChunk()
    this.assisted ??= this.inversion?.finish(docCount)
    this.inversion = undefined
  }

  *invert(docCount: number): Sliced<InvertedFieldData> {
    const inverted = this.assisted && (yield* waitFor(this.assisted))
    if (inverted) return inverted
    const inverter = new FieldInverter(this.schema)
    for (const chunk of this.chunks) {
      inverter.add(chunk)
      yield
    }
    return yield* inverter.finish(docCount)
  }

  discard(): void {
    this.inversion?.abandon()
    this.inversion = undefined
  }

  private cutChunk(): void {
    const chunk = { ...this.values.toData(), docs: this.docs.copy() }
    this.chunks.push(chunk)
    this.inversion?.add(chunk)
    this.values.clear()
    this.docs.length = this.uncutBytes = 0
  }
}
