import { illegalArgument } from '../../../errors.js'
import { Options } from '../../../json/options.js'
import { isArray, isObject, isScalar, type Json, type Scalar, toNumeric } from '../../../json/value.js'
import { acceptsTerm, type TermAutomaton } from '../../../segment/term-dictionary.js'
import { regexpAutomaton } from '../../pattern/regexp.js'
import { scalarText } from '../../query/query.js'
import { readOption } from '../options.js'
import { KeywordValues } from '../values/keyword-values.js'
import type { NumberValues } from '../values/number-values.js'
import type { Values } from '../values/source.js'
import type { Term } from './order.js'
import { partitionOf } from './partition.js'

type Rule =
  | { readonly kind: 'pattern'; readonly automaton: TermAutomaton }
  | { readonly kind: 'list'; readonly values: readonly Scalar[] }
  | { readonly kind: 'partition'; readonly partition: number; readonly count: number }

export type KeyTest = (key: Term) => boolean

/** The `include` and `exclude` of a terms aggregation. */
export class TermSelection {
  private readonly include: Rule | undefined
  private readonly exclude: Rule | undefined

  constructor(private readonly options: Options) {
    this.include = readOption(options, 'include', (json) => (isObject(json) ? readPartition(json) : readRule(json)))
    this.exclude = readOption(options, 'exclude', (json) => {
      if (this.include?.kind === 'partition')
        throw illegalArgument('Cannot specify any excludes when using a partition-based include')
      return readRule(json)
    })
  }

  /** `undefined` when every key is wanted. */
  bind(values: Values): KeyTest | undefined {
    if ((!this.include && !this.exclude) || (!values.isMapped && !values.hasStandIn)) return undefined
    const includes = this.include && this.toTest(this.include, values)
    const excludes = this.exclude && this.toTest(this.exclude, values)
    return (key) => (includes?.(key) ?? true) && !excludes?.(key)
  }

  private toTest(rule: Rule, values: Values): KeyTest {
    const isText = values instanceof KeywordValues
    if (rule.kind === 'list') {
      const keys = new Set(
        rule.values.map((value) =>
          isText ? (values.bytesField?.toTerm ?? String)(scalarText(value)) : toNumberKey(value, values),
        ),
      )
      return (key) => keys.has(key)
    }
    if (rule.kind === 'partition') {
      if (isText && values.bytesField)
        return (key) => partitionOf(Buffer.from(String(key), 'hex'), rule.count) === rule.partition
      return (key) => partitionOf(!isText && values.isIntegral ? BigInt(key) : key, rule.count) === rule.partition
    }
    if (isText && !values.bytesField) return (key) => acceptsTerm(rule.automaton, key as string)
    throw illegalArgument(
      `${this.options.owner} takes a regular expression in [include] or [exclude] only on a keyword field: give an array of values`,
    )
  }
}

function toNumberKey(value: Scalar, { format, isIntegral, isDate }: NumberValues): Term {
  const text = String(value)
  if (isIntegral && !isDate && /^-?\d{16,}$/.test(text)) return toNumeric(BigInt(text))
  return isIntegral ? Math.floor(format.parse(text)) : format.parse(text)
}

function readRule(json: Json): Rule {
  if (typeof json === 'string') return { kind: 'pattern', automaton: regexpAutomaton(json) }
  if (isArray(json) && json.every(isScalar)) return { kind: 'list', values: json }
  throw illegalArgument('it takes a regular expression or an array of values')
}

function readPartition(json: Json): Rule {
  const options = new Options(json, 'A partition', 'illegal_argument_exception')
  const partition = options.integer('partition') ?? options.missing('partition')
  const count = options.integer('num_partitions') ?? options.missing('num_partitions')
  options.finish()
  if (partition < 0 || partition >= count)
    throw illegalArgument(`Partition must be >=0 and < numPartition which is ${count}`)
  return { kind: 'partition', partition, count }
}
