import { illegalArgument } from '../../errors.js'
import { doubleText } from '../../json/java-number.js'
import type { Field } from '../../mapping/field.js'
import { latitudeAt, longitudeAt } from '../../mapping/geo/point-column.js'
import type { Mapping } from '../../mapping/mapping.js'
import type { Segment } from '../../segment/segment.js'
import { Sequence } from './containers.js'
import { DateTime, NANOS_PER_MILLI } from './date-time.js'
import { checkIndex, javaError } from './failure.js'
import { Float, JavaObject, keyOf, type Value } from './value.js'

/** The index that a script reads. */
export interface ScriptedIndex {
  readonly name: string
  readonly mapping: Mapping
}

/** One field's values in a segment. Those of a document are at the places from `start` up to `end`. */
interface Column {
  start(doc: number): number
  end(doc: number): number
}

const NO_VALUES: Column = { start: () => 0, end: () => 0 }

/** A script's `doc`: the fields of the document that is current in one segment. */
export class DocLookup extends JavaObject {
  readonly className = 'Doc'
  doc = 0
  private readonly fields = new Map<string, DocValues>()

  constructor(
    readonly index: ScriptedIndex,
    readonly segment: Segment,
  ) {
    super()
  }

  has(name: string): boolean {
    return name === '_index' || this.index.mapping.field(name) !== undefined
  }

  field(name: string): DocValues {
    let values = this.fields.get(name)
    if (!values) {
      values = this.open(name)
      this.fields.set(name, values)
    }
    return values
  }

  private open(name: string): DocValues {
    if (name === '_index') return new DocValues(this, { start: () => 0, end: () => 1 }, () => this.index.name)
    if (name === '_id') throw illegalArgument('Fielddata access on the _id field is disallowed')
    const field = this.index.mapping.field(name)
    if (!field) throw illegalArgument(`No field found for [${name}] in mapping`)
    if (field.kind === 'vector') return new VectorValues(this, field.name)
    if (field.kind === 'text')
      throw illegalArgument(`Fielddata is disabled on [${name}]. Use a keyword field, or params['_source'].`)
    if (!field.docValues) throw illegalArgument(`Can't load fielddata on [${name}] because it has no doc values`)
    if (field.kind === 'point') return this.points(field)
    if (field.kind === 'date' && field.nanosColumn) return this.exactDates(field.nanosColumn)
    return field.kind === 'keyword' || (field.kind === 'bytes' && field.type === 'ip')
      ? this.terms(field)
      : this.numbers(field)
  }

  private terms(field: Field): DocValues {
    const inverted = this.segment.inverted(field.name)
    const toText = field.kind === 'bytes' ? field.toText : String
    const column = inverted?.column
    if (!inverted || !column) return new DocValues(this, NO_VALUES, () => null)
    return new DocValues(this, column, (place) => toText(inverted.dictionary.term(column.ordinals[place])))
  }

  private points({ name }: Field): DocValues {
    const column = this.segment.numeric(name)
    if (!column) return new DocValues(this, NO_VALUES, () => null, 'GeoPoints')
    const read = (place: number): Value => new PointValue(latitudeAt(column, place), longitudeAt(column, place))
    return new DocValues(this, column, read, 'GeoPoints')
  }

  private exactDates(name: string): DocValues {
    const column = this.segment.numeric(name)
    if (!column) return new DocValues(this, NO_VALUES, () => null)
    return new DocValues(this, column, (place) => {
      const [nanos, perMilli] = [BigInt(column.exactInteger(place)), BigInt(NANOS_PER_MILLI)]
      return new DateTime('ZonedDateTime', Number(nanos / perMilli), undefined, Number(nanos % perMilli))
    })
  }

  private numbers(field: Field): DocValues {
    const column = this.segment.numeric(field.name)
    if (!column) return new DocValues(this, NO_VALUES, () => null)
    const { values } = column
    if (field.kind === 'boolean') return new DocValues(this, column, (place) => values[place] === 1)
    if (field.kind === 'date')
      return new DocValues(this, column, (place) => new DateTime('ZonedDateTime', values[place]))
    if (field.kind !== 'number') throw illegalArgument(`A script cannot read [${field.name}] of type [${field.type}]`)
    return new DocValues(this, column, (place) => (field.integral ? BigInt(column.exactInteger(place)) : values[place]))
  }
}

/** `doc['field']`: a list of the current document's values, in rising order. */
export class DocValues extends Sequence {
  constructor(
    protected readonly lookup: DocLookup,
    private readonly column: Column,
    private readonly read: (place: number) => Value,
    readonly className: string = 'ScriptDocValues',
  ) {
    super()
  }

  get size(): number {
    return this.column.end(this.lookup.doc) - this.column.start(this.lookup.doc)
  }

  at(index: number): Value {
    const { size } = this
    if (size === 0) throw missingValue()
    return this.read(this.column.start(this.lookup.doc) + checkIndex(index, size))
  }

  items(): Value[] {
    return Array.from({ length: this.size }, (_, index) => this.at(index))
  }

  override key(): string {
    return keyOf(this.items()).slice(1)
  }
}

export class VectorValues extends DocValues {
  override readonly className = 'DenseVectorScriptDocValues'

  constructor(
    lookup: DocLookup,
    private readonly field: string,
  ) {
    const column = lookup.segment.vectors(field)
    super(lookup, { start: () => 0, end: (doc) => (column && column.slotOf(doc) >= 0 ? 1 : 0) }, () => {
      throw javaError(
        'unsupported_operation_exception',
        "accessing a vector field's value through 'get' or 'value' is not supported, use 'vectorValue' or 'magnitude' instead.",
      )
    })
  }

  vector(): Float32Array {
    const column = this.lookup.segment.vectors(this.field)
    const slot = column?.slotOf(this.lookup.doc) ?? -1
    if (column && slot >= 0) return column.original(slot)
    throw illegalArgument(
      "A document doesn't have a value for a vector field! Use doc[<field>].size()==0 to check if a document is missing a field!",
    )
  }

  components(): Value[] {
    return Array.from(this.vector(), (component) => new Float(component))
  }
}

export class PointValue extends JavaObject {
  readonly className = 'GeoPoint'

  constructor(
    readonly lat: number,
    readonly lon: number,
  ) {
    super()
  }

  override key(): string {
    return `GeoPoint:${this.text()}`
  }

  override text(): string {
    return `${doubleText(this.lat)}, ${doubleText(this.lon)}`
  }
}

function missingValue(): Error {
  return javaError(
    'illegal_state_exception',
    "A document doesn't have a value for a field! Use doc[<field>].size()==0 to check if a document is missing a field!",
  )
}
