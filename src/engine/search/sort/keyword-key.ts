import { compareUtf8 } from '../../bytes/utf8.js'
import { illegalArgument, unsupported } from '../../errors.js'
import { describeJson } from '../../json/options.js'
import { isScalar, type Json } from '../../json/value.js'
import type { BytesField } from '../../mapping/field.js'
import type { InvertedField } from '../../segment/inverted-field.js'
import { NO_ORDINAL } from '../../segment/ordinal-column.js'
import type { Leaf } from '../../segment/snapshot.js'
import type { FieldSort } from './field-sort.js'
import { OWN_COLUMNS } from './sort-columns.js'
import type { SortKey, SortReader, SortValue } from './sort-key.js'

/** Sorts by the bytes of a keyword. Within a segment, ordinals stand in for the terms. */
export class KeywordKey implements SortKey {
  readonly type = 'string'
  readonly descending: boolean
  private readonly sign: number
  /** What a document without the field counts as. */
  private readonly missing: string | null
  private readonly missingRank: number

  /** @param field `undefined` for an unmapped field, which no document has. */
  constructor(
    readonly field: string | undefined,
    private readonly sort: FieldSort,
    everywhere?: string,
  ) {
    const { descending, missing } = sort
    this.descending = descending
    this.sign = descending ? -1 : 1
    this.missing = everywhere ?? (missing === '_first' || missing === '_last' ? null : String(missing))
    this.missingRank = missing === '_first' ? -Number.MAX_SAFE_INTEGER : Number.MAX_SAFE_INTEGER
  }

  compare(left: SortValue, right: SortValue): number {
    if (left !== null && right !== null) return this.sign * compareUtf8(left as string, right as string)
    return (left === null ? this.missingRank : 0) - (right === null ? this.missingRank : 0)
  }

  reader(leaf: Leaf): SortReader {
    const inverted = this.field === undefined ? undefined : leaf.segment.inverted(this.field)
    const column = inverted && (this.sort.columns ?? OWN_COLUMNS).ordinals(leaf, inverted.data.name)
    const takesLast = this.sort.mode === 'max'
    const ordinalOf = (doc: number): number => {
      if (!column?.starts) return column ? column.ordinals[doc] : NO_ORDINAL
      const start = column.starts[doc]
      const end = column.starts[doc + 1]
      return start === end ? NO_ORDINAL : column.ordinals[takesLast ? end - 1 : start]
    }
    const rankOf = (value: SortValue): number =>
      value === null ? this.missingRank : this.sign * placeOf(inverted, value as string)
    const missingRank = rankOf(this.missing)
    return {
      rankOf,
      rank: (doc) => {
        const ordinal = ordinalOf(doc)
        return ordinal === NO_ORDINAL ? missingRank : this.sign * ordinal
      },
      value: (doc) => {
        const ordinal = ordinalOf(doc)
        return inverted && ordinal !== NO_ORDINAL ? inverted.dictionary.term(ordinal) : this.missing
      },
    }
  }

  fromJson(json: Json): SortValue {
    if (json === null) return null
    if (!isScalar(json)) throw illegalArgument(`Failed to parse ${describeJson(json)} as a keyword to sort by`)
    return String(json)
  }

  toJson(value: SortValue): Json {
    return value
  }
}

/** Sorts IP addresses and binary values, whose terms are not what requests and replies spell. */
export class BytesKey extends KeywordKey {
  constructor(
    private readonly bytesField: BytesField,
    sort: FieldSort,
  ) {
    const { missing } = sort
    // Elasticsearch would compare the characters of such a value with the bytes of the others.
    if (missing !== '_first' && missing !== '_last')
      throw unsupported(`A value for [missing] in a sort on the ${bytesField.type} field [${bytesField.name}]`)
    super(bytesField.name, sort)
  }

  override fromJson(json: Json): SortValue {
    return json === null ? null : this.bytesField.toTerm(String(super.fromJson(json)))
  }

  override toJson(value: SortValue): Json {
    return value === null ? null : this.bytesField.toText(value as string)
  }
}

/** A term's ordinal or, if the segment lacks it, the half between those of its neighbours. */
function placeOf(inverted: InvertedField | undefined, term: string): number {
  if (!inverted) return -0.5
  const bytes = Buffer.from(term)
  const ordinal = inverted.dictionary.find(bytes)
  return ordinal >= 0 ? ordinal : inverted.dictionary.ceiling(bytes) - 0.5
}
