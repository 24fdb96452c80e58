import { parseJson } from '../json/parse.js'
import type { Json, JsonObject, Scalar } from '../json/value.js'
import { MAX_TERM_BYTES } from '../segment/field-schema.js'
import type { Segment } from '../segment/segment.js'
import { compile, type Program, type Signature } from './compile/program.js'
import { LIMIT_ERROR, resetBudget, unitsSpent } from './runtime/budget.js'
import { itemsOf, JavaArray, JavaMap, Sequence } from './runtime/containers.js'
import { DocLookup, type ScriptedIndex } from './runtime/doc-values.js'
import { javaError } from './runtime/failure.js'
import { fromJson, mapFromJson, toJson, toScalar } from './runtime/json.js'
import { textOf, type Value } from './runtime/value.js'
import type { Script } from './script.js'

/** A value script's `_value`: a bigint for a long or a date, a number for a double, or a string. */
export type CurrentValue = bigint | number | string

const PLAIN = { params: 'Map', doc: 'Doc' }
const SCORED = { ...PLAIN, _score: 'double' }

/** The variables come in the order in which `SegmentScript` passes them. */
const USES = {
  filter: { name: 'filter', variables: PLAIN, returns: 'boolean' },
  field: { name: 'field', variables: PLAIN, returns: 'def' },
  score: { name: 'score', variables: SCORED, returns: 'double' },
  number_sort: { name: 'number_sort', variables: SCORED, returns: 'double' },
  string_sort: { name: 'string_sort', variables: SCORED, returns: 'String' },
  aggregation: { name: 'aggregation', variables: { ...SCORED, _value: 'def' }, returns: 'def' },
} satisfies Record<string, Signature>

export type DocumentUse = keyof typeof USES

/** Is told what each run cost, and may throw to prevent the next. */
type AfterRun = (units: number) => void

/** A script that is run once for each document of an index. Making one compiles it. */
export class DocumentScript {
  private readonly program: Program
  private readonly params: ScriptParams

  constructor(
    script: Script,
    use: DocumentUse,
    private readonly index: ScriptedIndex,
    private readonly afterRun?: AfterRun,
  ) {
    this.program = compile(script, USES[use])
    resetBudget()
    this.params = new ScriptParams(script.params, use !== 'filter' && index.mapping.sourceEnabled)
  }

  /** Whether the script reads `_score`. */
  get needsScores(): boolean {
    return this.program.reads('_score')
  }

  inSegment(segment: Segment): SegmentScript {
    return new SegmentScript(this.program, this.params, new DocLookup(this.index, segment), this.afterRun)
  }
}

/** Each method runs the script on a document, and gives the result in its own way. Documents may come in any order. */
export class SegmentScript {
  constructor(
    private readonly program: Program,
    private readonly params: ScriptParams,
    private readonly lookup: DocLookup,
    private readonly afterRun: AfterRun | undefined,
  ) {}

  /** For the `filter` use. */
  test(doc: number): boolean {
    return this.run(doc, 0, null, Boolean)
  }

  /** For the `score` and `number_sort` uses. */
  number(doc: number, score: number): number {
    return this.run(doc, score, null, Number)
  }

  /** None for `null`, and one for each item of a collection. A date is its epoch milliseconds. */
  values(doc: number, score = 0, value: CurrentValue | null = null): Scalar[] {
    return this.run(doc, score, value, (result) => presentValues(result).map(toScalar))
  }

  /** The same values as Java prints them: the double 2 is `2.0`. */
  texts(doc: number, score = 0, value: CurrentValue | null = null): string[] {
    return this.run(doc, score, value, (result) => presentValues(result).map(keyText))
  }

  /** The values as a hit's `fields` show them. There, unlike a collection, an array is one value. */
  json(doc: number): Json[] {
    return this.run(doc, 0, null, (result) =>
      (result instanceof JavaArray ? [result] : listed(result)).map((item) => toJson(item)),
    )
  }

  private run<Result>(doc: number, score: number, value: Value, finish: (result: Value) => Result): Result {
    this.lookup.doc = doc
    this.params.moveTo(this.lookup)
    const result = this.program.run([this.params, this.lookup, score, value], finish)
    this.afterRun?.(unitsSpent())
    return result
  }
}

/** A sort or an aggregation keeps these after the run, so they may be no longer than a keyword. */
function keyText(value: Value): string {
  const text = textOf(value)
  if (text.length <= MAX_TERM_BYTES) return text
  throw javaError(LIMIT_ERROR, `A value to sort or group by may have at most ${MAX_TERM_BYTES} characters.`)
}

function listed(result: Value): Value[] {
  return Array.isArray(result) || result instanceof Sequence ? itemsOf(result) : [result]
}

function presentValues(result: Value): Exclude<Value, null>[] {
  return listed(result).filter((item) => item !== null)
}

/** A script's `params`, in which `_source` is read only if it is asked for. */
class ScriptParams extends JavaMap {
  private lookup: DocLookup | undefined
  private source: Value = null

  constructor(
    params: JsonObject,
    private readonly hasSource: boolean,
  ) {
    super()
    for (const [name, json] of Object.entries(params)) this.put(name, fromJson(json ?? null, 'HashMap'))
  }

  moveTo(lookup: DocLookup): void {
    this.lookup = lookup
    this.source = null
  }

  override get(name: Value): Value {
    if (name === 'doc' || name === '_doc') return super.get(name) ?? this.lookup ?? null
    if (name !== '_source' || !this.hasSource || !this.lookup) return super.get(name)
    this.source ??= readSource(this.lookup)
    return this.source
  }
}

function readSource({ index, segment, doc }: DocLookup): Value {
  // A nested object has no source of its own.
  if (segment.isNested(doc)) return new JavaMap()
  return mapFromJson(
    index.mapping.keptSource.select(parseJson(segment.document(doc).source, 'verbatim') as JsonObject),
    'HashMap',
  )
}
