import { EngineError, illegalArgument, unsupported } from '../../errors.js'
import { readValue } from '../../json/parse.js'
import { JsonReader } from '../../json/reader.js'
import type { ParsedDocument } from '../../segment/parsed-document.js'
import { FieldMapper } from '../field-mapper.js'
import type { Mapping } from '../mapping.js'
import { METADATA_NAMES } from '../metadata-fields.js'
import { type Dynamic, type Mapper, ObjectMapper, splitName } from '../object-mapper.js'
import { markIgnored } from '../types/field-type.js'
import { DocumentValue } from './document-value.js'
import { NestedStack } from './nested-stack.js'
import { NewFields } from './new-fields.js'

export const DOCUMENT_ERROR = 'document_parsing_exception'
export const STRICT_ERROR = 'strict_dynamic_mapping_exception'

const PREVIEW_LENGTH = 100

/** An object of the mapping with the `dynamic` that is in force inside it, and the key of a child. */
interface Place {
  readonly parent: ObjectMapper
  readonly dynamic: Dynamic
  readonly key: string
  /** The nested objects that a dotted name passed through on its way here. */
  readonly through?: readonly ObjectMapper[]
  /** What remains of a dotted name that leads into a flattened field. */
  readonly rest?: string
}

/** Numbers every object that is read, across all documents. */
let objectCount = 0

/** Walks a document's JSON and its mapping side by side. One instance serves one document after another. */
export class DocumentWalker {
  readonly reader = new JsonReader()
  private readonly value = new DocumentValue()
  private mapping!: Mapping
  private into!: ParsedDocument
  private id = ''
  private end = 0
  private newFields: NewFields | undefined = undefined
  private nesting: NestedStack | undefined = undefined

  /** Reads the object that `reader` is at, and returns the mapping with any fields that it added. */
  walk(mapping: Mapping, id: string, end: number, into: ParsedDocument): Mapping {
    this.mapping = mapping
    this.id = id
    this.end = end
    this.into = into
    this.newFields = undefined
    this.nesting = undefined
    this.readMapped(mapping.root, 'true')
    return (this.newFields as NewFields | undefined)?.extendedMapping() ?? mapping
  }

  error(problem: string, cause?: EngineError, type = DOCUMENT_ERROR): EngineError {
    return new EngineError(type, `[${this.reader.location()}] ${problem}`, { cause })
  }

  private readMapped(mapper: Mapper, dynamic: Dynamic): void {
    if (mapper instanceof FieldMapper) this.readField(mapper)
    else if (mapper.options.enabled === false) this.skip()
    else this.readObjects(mapper, mapper.options.dynamic ?? dynamic)
  }

  private readField(mapper: FieldMapper): void {
    const { reader } = this
    const kind = reader.peek()
    if (mapper.values.indexWhole) {
      this.indexWhole(mapper)
    } else if (kind === 'array') {
      for (let more = reader.enterArray(); more; more = reader.nextItem()) this.readField(mapper)
    } else if (kind === 'object') {
      if (!mapper.values.ignoresObjects) throw this.objectAsValue(mapper)
      this.skip()
      markIgnored(mapper.path, this.into)
    } else {
      this.value.read(reader, kind)
      this.index(mapper)
      for (let target = 0; target < mapper.copyTo.length; target++) this.copyTo(mapper.copyTo[target])
    }
  }

  private readObjects(object: ObjectMapper, dynamic: Dynamic): void {
    const { reader } = this
    const kind = reader.peek()
    if (kind === 'object' && object.options.nested) this.inside([object], () => this.readMembers(object, dynamic))
    else if (kind === 'object') this.readMembers(object, dynamic)
    else if (kind === 'null') reader.readLiteral(kind)
    else if (kind !== 'array') throw this.valueAsObject(object)
    else for (let more = reader.enterArray(); more; more = reader.nextItem()) this.readObjects(object, dynamic)
  }

  private readMembers(object: ObjectMapper, dynamic: Dynamic): void {
    const { reader } = this
    const { members } = object
    const objectNumber = ++objectCount
    let rareKeys: Set<string> | undefined
    for (let more = reader.enterObject(), member = members.start; more; more = reader.nextMember()) {
      member = members.readKey(reader, member, this.end)
      if (member.lastSeenIn === objectNumber || rareKeys?.has(member.key)) {
        throw reader.error(`Duplicate field '${member.key}'`)
      }
      member.lastSeenIn = objectNumber
      if (member.mapper) {
        this.readMapped(member.mapper, dynamic)
        continue
      }
      if (!member.remembered) rareKeys = (rareKeys ?? new Set<string>()).add(member.key)
      member.parts ??= splitName(member.key)
      const place = this.descend(object, dynamic, member.parts)
      if (place?.through) this.inside(place.through, () => this.readChild(place))
      else if (place) this.readChild(place)
      else this.skip()
    }
  }

  private inside(objects: readonly ObjectMapper[], read: () => void): void {
    this.nesting ??= new NestedStack(this.mapping, this.into)
    for (const object of objects) this.into = this.nesting.enter(object)
    read()
    for (const _object of objects) this.into = this.nesting.leave()
  }

  /** Follows a dotted name to its last part, adding objects on the way. `undefined` if its value is not indexed. */
  private descend(start: ObjectMapper, startDynamic: Dynamic, parts: readonly string[]): Place | undefined {
    let place: Place = { parent: start, dynamic: startDynamic, key: parts[0] }
    if (start.path === '' && METADATA_NAMES.has(place.key)) throw this.metadataInside(place.key)
    for (let depth = 1; depth < parts.length; depth++) {
      const child = this.find(place) ?? this.admit(place)?.addObject(place.parent, place.key)
      if (child instanceof FieldMapper && child.values.indexUnder)
        return { ...place, rest: parts.slice(depth).join('.') }
      if (child instanceof FieldMapper) throw this.objectAsValue(child)
      if (!child || child.options.enabled === false) return undefined
      const through = child.options.nested ? [...(place.through ?? []), child] : place.through
      place = { parent: child, dynamic: child.options.dynamic ?? place.dynamic, key: parts[depth], through }
    }
    return place
  }

  /** Reads a value whose field may not exist yet. Nulls and empty arrays do not make one. */
  private readChild(place: Place): void {
    const { reader } = this
    const child = this.find(place)
    const newFields = child ? undefined : this.admit(place)
    const kind = reader.peek()
    if (child instanceof FieldMapper && place.rest !== undefined) {
      child.values.indexUnder?.(place.rest, reader, this.into)
    } else if (child) {
      this.readMapped(child, place.dynamic)
    } else if (!newFields || kind === 'null') {
      this.skip()
    } else if (kind === 'object') {
      this.readMapped(newFields.addObject(place.parent, place.key), place.dynamic)
    } else if (kind === 'array') {
      const start = reader.position
      const whole = newFields.addArray(place.parent, place.key, readValue(reader, 'verbatim'))
      reader.position = start
      if (whole) this.readField(whole)
      else for (let more = reader.enterArray(); more; more = reader.nextItem()) this.readChild(place)
    } else {
      const start = reader.position
      this.value.read(reader, kind)
      reader.position = start
      this.readMapped(newFields.addField(place.parent, place.key, this.value), place.dynamic)
    }
  }

  private copyTo(path: string): void {
    const { into } = this
    this.into = this.nesting?.holderOf(path) ?? into
    this.indexAt(path)
    this.into = into
  }

  private indexAt(path: string): void {
    const known = this.mapping.mappers.get(path)
    if (known instanceof FieldMapper) {
      this.index(known)
      return
    }
    const { root } = this.mapping
    const place = this.descend(root, root.options.dynamic ?? 'true', splitName(path))
    if (!place || this.value.kind === 'null') return
    const target = this.find(place) ?? this.admit(place)?.addField(place.parent, place.key, this.value)
    if (target instanceof ObjectMapper) throw this.valueAsObject(target)
    if (target) this.index(target)
  }

  private index(mapper: FieldMapper, value = this.value): void {
    try {
      mapper.values.index(value, this.into)
    } catch (error) {
      if (!(error instanceof EngineError)) throw error
      if (!mapper.values.ignoresMalformed) throw this.badValue(mapper, value.text(), error)
      markIgnored(mapper.path, this.into)
    }
    const { multiFields } = mapper
    for (let place = 0; place < multiFields.length; place++) this.index(multiFields[place], value)
  }

  private indexWhole(mapper: FieldMapper): void {
    const { reader } = this
    const start = reader.position
    const passOn = (text: string, weight?: number): void => {
      const value = new DocumentValue()
      value.set(text)
      value.weight = weight
      for (const multiField of mapper.multiFields) this.index(multiField, value)
    }
    try {
      const settled = mapper.values.indexWhole?.(reader, this.into, mapper.multiFields.length > 0 ? passOn : undefined)
      if (!settled) return
      this.newFields ??= new NewFields(this.mapping)
      this.newFields.settle(mapper, settled)
    } catch (error) {
      if (!(error instanceof EngineError) || error.type === DOCUMENT_ERROR) throw error
      throw this.badValue(
        mapper,
        reader.bytes.toString('utf8', start, Math.min(reader.position, start + 2 * PREVIEW_LENGTH)),
        error,
      )
    }
  }

  private find({ parent, key }: Place): Mapper | undefined {
    return parent.children.get(key) ?? this.newFields?.find(parent, key)
  }

  /** Where to add a field that the mapping lacks, or `undefined` if it is to be passed over. */
  private admit({ parent, dynamic, key }: Place): NewFields | undefined {
    if (dynamic === 'false') return undefined
    if (dynamic === 'strict') {
      const problem = `dynamic introduction of [${key}] within [${parent.path || '_doc'}] is not allowed`
      throw this.error(`mapping set to strict, ${problem}`, undefined, STRICT_ERROR)
    }
    this.newFields ??= new NewFields(this.mapping)
    return this.newFields
  }

  /** What is not indexed is still stored, so it must be valid JSON with no duplicate key. */
  private skip(): void {
    if (this.reader.peek() === 'string') this.reader.readString()
    else readValue(this.reader)
  }

  private badValue({ field }: FieldMapper, text: string, cause: EngineError): EngineError {
    const preview = text.length > PREVIEW_LENGTH ? `${text.slice(0, PREVIEW_LENGTH)}...` : text
    const where = `field [${field.name}] of type [${field.type}] in document with id '${this.id}'`
    return this.error(`failed to parse ${where}. Preview of field's value: '${preview}'`, cause)
  }

  private objectAsValue(mapper: FieldMapper): EngineError {
    return this.badValue(mapper, '{...}', illegalArgument('Expected a value but found an object'))
  }

  private valueAsObject({ path, key }: ObjectMapper): EngineError {
    return this.error(
      `object mapping for [${path}] tried to parse field [${key}] as object, but found a concrete value`,
    )
  }

  private metadataInside(name: string): EngineError {
    if (name === '_doc_count') return unsupported('The field [_doc_count]')
    const advice = 'Use the index API request parameters.'
    return this.error(`Field [${name}] is a metadata field and cannot be added inside a document. ${advice}`)
  }
}
