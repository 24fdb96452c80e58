import { type EngineError, illegalArgument, unsupported, validationFailed } from '../errors.js'
import { isExternal, parseVersionType, type VersionType } from '../indices/versioning.js'
import { validateWrite, Write, type WriteAction } from '../indices/write.js'
import { readValue } from '../json/parse.js'
import { JsonReader } from '../json/reader.js'
import { isObject, LONG_MAX, LONG_MIN, type Numeric, toNumeric } from '../json/value.js'
import { SourceFilter } from '../mapping/source-filter.js'
import type { Sliced } from '../tasks/slices.js'
import { readUpdateBody } from './update-body.js'
import { refusePipeline } from './write-parameters.js'

/** What the URL says for every action that does not say otherwise. */
export interface BulkDefaults {
  readonly index: string | undefined
  readonly routing: string | undefined
  readonly requires: Write['requires']
  readonly echo: SourceFilter | undefined
}

const NEWLINE = 0x0a
const RETURN = 0x0d
const ACTIONS_PER_STEP = 256
/** The reply has an item for each, and must fit in one string. */
const MAX_ACTIONS = 2_000_000

const ACTIONS: readonly WriteAction[] = ['index', 'create', 'update', 'delete']
/** The common ones come first. A key's place is its bit in the check for duplicates. */
const KEYS = [
  '_id',
  '_index',
  'routing',
  'version',
  'version_type',
  'if_seq_no',
  'if_primary_term',
  'retry_on_conflict',
  '_source',
  'op_type',
  'pipeline',
  'require_alias',
  'require_data_stream',
  'dynamic_templates',
  'list_executed_pipelines',
] as const

/** Reads a whole bulk before any of it is applied, since one bad action line fails it all. Sources are not copied. */
export class BulkParser {
  private readonly reader = new JsonReader()
  private line = 0
  private position = 0
  private lineStart = 0
  private lineEnd = 0
  /** What the action line says of its update. */
  private retries: number | undefined
  private echo: SourceFilter | undefined
  private hasIndex = false
  /** Kept so that a run of actions that are alike shares its strings. */
  private lastIndexName = ''
  private lastVersionType: VersionType | undefined = undefined

  constructor(
    private readonly body: Buffer,
    private readonly defaults: BulkDefaults,
  ) {}

  *parse(): Sliced<Write[]> {
    if (this.body.at(-1) !== NEWLINE) throw illegalArgument('The bulk request must be terminated by a newline [\\n]')
    const writes: Write[] = []
    while (this.readSome(writes) && writes.length <= MAX_ACTIONS) yield
    if (writes.length > MAX_ACTIONS)
      throw illegalArgument(`A bulk may have at most ${MAX_ACTIONS} actions. Send it in several smaller requests.`)
    if (writes.length === 0) throw validationFailed('no requests added')
    return writes
  }

  /** Returns whether there is more. */
  private readSome(writes: Write[]): boolean {
    for (let count = 0; count < ACTIONS_PER_STEP; count++) {
      if (!this.nextLine()) return false
      if (this.reader.reset(this.body, this.lineStart, this.lineEnd).atEnd()) continue
      const write = this.readActionLine()
      if (write.action !== 'delete') this.readSourceLine(write)
      validateWrite(write)
      writes.push(write)
    }
    return true
  }

  private nextLine(): boolean {
    const { body, position } = this
    if (position === body.length) return false
    const newline = body.indexOf(NEWLINE, position)
    this.line++
    this.lineStart = position
    this.lineEnd = newline > position && body[newline - 1] === RETURN ? newline - 1 : newline
    this.position = newline + 1
    return true
  }

  private readSourceLine(write: Write): void {
    // Elasticsearch drops such an action in silence, which would be a write neither acknowledged nor reported.
    if (!this.nextLine()) throw validationFailed(`the action on line [${this.line}] has no document after it`)
    if (write.action === 'update') {
      readUpdateBody(this.body.subarray(this.lineStart, this.lineEnd), write, {
        retries: this.retries,
        echo: this.echo,
      })
      return
    }
    write.bytes = this.body
    write.start = this.lineStart
    write.end = this.lineEnd
  }

  private readActionLine(): Write {
    const { reader, defaults } = this
    if (reader.peek() !== 'object' || !reader.enterObject()) throw this.malformed('an object with one action')
    reader.readKey()
    const action = ACTIONS[this.findToken(ACTIONS)]
    if (!action) throw this.malformed(`field [create], [delete], [index] or [update] but found [${reader.text()}]`)
    if (reader.peek() !== 'object') throw this.malformed(`an object after [${action}]`)

    const write = new Write(action, defaults.index ?? '')
    write.routing = defaults.routing
    write.requires = defaults.requires
    this.retries = undefined
    this.echo = defaults.echo
    this.hasIndex = defaults.index !== undefined
    this.readMetadata(write)
    if (reader.nextMember()) throw this.malformed('one action, but found more')
    if (!reader.atEnd()) throw reader.error(`Unexpected text after the action on line [${this.line}]`)
    if (!this.hasIndex) throw validationFailed(`index is missing on line [${this.line}]`)
    if (action === 'delete') write.requires = undefined
    if (action === 'update' && (write.condition.version !== undefined || isExternal(write.condition))) {
      throw illegalArgument(
        'Update requests do not support versioning. Please use `if_seq_no` and `if_primary_term` instead',
      )
    }
    return write
  }

  private readMetadata(write: Write): void {
    const { reader } = this
    let seen = 0
    for (let more = reader.enterObject(); more; more = reader.nextMember()) {
      reader.readKey()
      const place = this.findToken(KEYS)
      const key = place < 0 ? reader.text() : KEYS[place]
      if (place >= 0 && seen & (1 << place)) throw reader.error(`Duplicate field '${key}' on line [${this.line}]`)
      seen |= 1 << place
      if (reader.peek() === 'null') reader.readLiteral('null')
      else if (key === '_id') write.id = this.readText(key)
      else if (key === '_index') this.readIndexName(write)
      else this.readOption(key, write)
    }
  }

  private readIndexName(write: Write): void {
    this.lastIndexName = this.readTextLike(this.lastIndexName, '_index')
    write.indexName = this.lastIndexName
    this.hasIndex = true
  }

  private readVersionType(): VersionType | undefined {
    this.lastVersionType = parseVersionType(this.readTextLike(this.lastVersionType ?? '', 'version_type'))
    return this.lastVersionType
  }

  private readOption(key: string, write: Write): void {
    if (key === 'routing') write.routing = this.readText(key) || undefined
    else if (key === 'version') write.ownCondition().version = this.readLong(key)
    else if (key === 'version_type') write.ownCondition().versionType = this.readVersionType()
    else if (key === 'if_seq_no') write.ownCondition().ifSeqNo = this.readLong(key)
    else if (key === 'if_primary_term') write.ownCondition().ifPrimaryTerm = this.readLong(key)
    else if (key === 'retry_on_conflict') this.retries = Number(this.readLong(key))
    else if (key === '_source') this.echo = SourceFilter.parse(readValue(this.reader))
    else if (key === 'pipeline') refusePipeline(this.readText(key))
    else if (key === 'require_alias') this.readRequirement(key, 'alias', write)
    else if (key === 'require_data_stream') this.readRequirement(key, 'data_stream', write)
    else if (key === 'list_executed_pipelines') this.readFlag(key)
    else if (key === 'dynamic_templates') this.refuseDynamicTemplates()
    else if (key === 'op_type') this.readOpType(write)
    else throw illegalArgument(`Action/metadata line [${this.line}] contains an unknown parameter [${key}]`)
  }

  private readOpType(write: Write): void {
    if (this.readText('op_type') === 'create' && write.action === 'index') write.action = 'create'
  }

  private readRequirement(key: string, kind: Write['requires'], write: Write): void {
    if (this.readFlag(key)) write.requires = kind
    else if (write.requires === kind) write.requires = undefined
  }

  private refuseDynamicTemplates(): void {
    const templates = readValue(this.reader)
    if (!isObject(templates) || Object.keys(templates).length > 0)
      throw unsupported('[dynamic_templates] in a bulk action')
  }

  /** A number or a boolean counts as its own spelling. */
  private readText(key: string): string {
    const { reader } = this
    const kind = reader.peek()
    if (kind === 'object' || kind === 'array')
      throw this.malformed(`a simple value for field [${key}] but found an ${kind}`)
    if (kind === 'string') reader.readString()
    else if (kind === 'number') reader.readNumber()
    else reader.readLiteral(kind)
    return kind === 'string' || kind === 'number' ? reader.text() : kind
  }

  /** Makes no string for a text that is the likely one. */
  private readTextLike(likely: string, key: string): string {
    const { reader } = this
    if (reader.peek() !== 'string') return this.readText(key)
    reader.readString()
    return reader.textIs(likely) ? likely : reader.text()
  }

  private readLong(key: string): Numeric {
    const { reader } = this
    const number = reader.peek() === 'number' ? reader.readNumber() : undefined
    if (number !== undefined && reader.integral && Number.isSafeInteger(number)) return number + 0
    const text = number === undefined ? this.readText(key) : reader.text()
    const digits = /^([+-]?\d+)(\.\d*)?$/.exec(text)?.[1]
    const value = digits === undefined ? undefined : BigInt(digits)
    if (value !== undefined && value >= LONG_MIN && value <= LONG_MAX) return toNumeric(value)
    throw this.malformed(`a whole number for field [${key}] but found [${text}]`)
  }

  private readFlag(key: string): boolean {
    const text = this.readText(key)
    if (text === 'true' || text === 'false') return text === 'true'
    throw this.malformed(`true or false for field [${key}] but found [${text}]`)
  }

  /** The place among `words` of the key just read, or -1. */
  private findToken(words: readonly string[]): number {
    for (let place = 0; place < words.length; place++) if (this.reader.textIs(words[place])) return place
    return -1
  }

  private malformed(expected: string): EngineError {
    return illegalArgument(`Malformed action/metadata line [${this.line}], expected ${expected}`)
  }
}
