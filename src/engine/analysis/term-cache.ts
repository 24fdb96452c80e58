import { ByteStrings } from '../bytes/byte-strings.js'
import { Interner } from '../bytes/interner.js'
import type { TermSink } from '../segment/field-schema.js'

const MAX_ENTRIES = 1 << 17
const MAX_BYTES = 1 << 22

/** Runs term filters once for each distinct ASCII term, and after that answers from bytes. */
export class TermCache implements TermSink {
  /** Where the filtered terms go. */
  target: TermSink | undefined
  private inputs = new Interner()
  private outputs = new ByteStrings()
  private removed: boolean[] = []

  constructor(private readonly mapTerm: (term: string) => string | undefined) {}

  addTerm(bytes: Uint8Array, start: number, end: number, position: number): void {
    const entry = this.inputs.intern(bytes, start, end)
    const { outputs } = this
    const isNew = entry === outputs.count
    if (isNew) this.learn(entry)
    if (!this.removed[entry]) {
      this.target?.addTerm(outputs.bytes, outputs.offsets[entry], outputs.offsets[entry + 1], position)
    }
    if (isNew && (entry === MAX_ENTRIES || this.inputs.strings.offsets[entry] > MAX_BYTES)) this.forget()
  }

  private learn(entry: number): void {
    const term = this.mapTerm(this.inputs.strings.text(entry))
    const bytes = Buffer.from(term ?? '')
    this.outputs.push(bytes, 0, bytes.length)
    this.removed.push(term === undefined)
  }

  private forget(): void {
    this.inputs = new Interner()
    this.outputs = new ByteStrings()
    this.removed = []
  }
}
