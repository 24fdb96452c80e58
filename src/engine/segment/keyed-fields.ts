import { Bitset } from '../bytes/bitset.js'
import { ByteStrings } from '../bytes/byte-strings.js'
import { illegalArgument } from '../errors.js'
import { InvertedField } from './inverted-field.js'
import { OrdinalColumnBuilder } from './ordinal-column.js'

// A flattened object may have any number of keys, and a field of its own for each would cost a column for each. So all
// its keys share one field, whose terms are a key, a NUL and a value. The terms of one key lie together there.

const MAX_VIEWS = 64

/** No mapped field's name ends in a dot. */
export function keyedFieldName(objectName: string): string {
  return `${objectName}.`
}

export function keyedTerm(key: string, value: string): string {
  if (key.includes('\0')) throw illegalArgument('Keys in [flattened] fields cannot contain the reserved character \\0.')
  return `${key}\0${value}`
}

/** Shows each key of a segment's flattened objects as a field of its own, and keeps the latest that were asked for. */
export class KeyedFields {
  private readonly shared: InvertedField[]
  private readonly views = new Map<string, InvertedField>()

  constructor(
    fields: Iterable<InvertedField>,
    private readonly docCount: number,
  ) {
    this.shared = [...fields].filter(({ data }) => data.name.endsWith('.'))
  }

  find(name: string): InvertedField | undefined {
    const holder = this.shared.find(({ data }) => name.startsWith(data.name))
    if (!holder) return undefined
    const view = this.views.get(name) ?? this.viewOf(holder, name)
    this.views.delete(name)
    if (this.views.size === MAX_VIEWS) this.views.delete([...this.views.keys()][0])
    this.views.set(name, view)
    return view
  }

  /** The postings are the holder's own, and so are the statistics, as they are in Elasticsearch. */
  private viewOf(holder: InvertedField, name: string): InvertedField {
    const prefix = Buffer.from(keyedTerm(name.slice(holder.data.name.length), ''))
    const [from, to] = holder.dictionary.prefixRange(prefix)
    const { bytes, offsets } = holder.dictionary.strings
    const terms = new ByteStrings()
    const column = new OrdinalColumnBuilder(this.docCount)
    const present = Bitset.withCapacity(this.docCount)
    const cursor = holder.cursor()
    for (let ordinal = from; ordinal < to; ordinal++) {
      terms.push(bytes, offsets[ordinal] + prefix.length, offsets[ordinal + 1])
      cursor.open(ordinal)
      for (let doc = cursor.seek(0); doc < this.docCount; doc = cursor.seek(doc + 1)) {
        column.add(doc, ordinal - from)
        present.add(doc)
      }
    }
    const { postings } = holder.data
    return new InvertedField({
      ...holder.data,
      name,
      terms: terms.toData(),
      postings: {
        ...postings,
        offsets: postings.offsets.subarray(from, to + 1),
        docFreqs: postings.docFreqs.subarray(from, to),
      },
      column: column.finish(),
      present: present.words,
    })
  }
}
