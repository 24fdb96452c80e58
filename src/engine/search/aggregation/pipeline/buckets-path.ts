import { type EngineError, illegalArgument } from '../../../errors.js'
import { parseSteps, type Step } from '../path-steps.js'
import type { ReplyBucket, Result } from '../result.js'

export const GAP_POLICIES = ['skip', 'insert_zeros', 'keep_values'] as const

/** What to make of a bucket that has no documents, or whose value is undefined. */
export type GapPolicy = (typeof GAP_POLICIES)[number]

const NOT_A_NUMBER = 'buckets_path must reference either a number value or a single value numeric metric aggregation'

/** The way from a bucket to a number inside it, such as `sales>prices.max` or `kinds['hat']>_count`. */
export class BucketsPath {
  readonly steps: readonly Step[]

  constructor(readonly text: string) {
    this.steps = parseSteps(text)
  }

  /**
   * NaN is a gap. `undefined` is a bucket in which the path leads nowhere, as the first has no derivative.
   * @param names What is left of the path. Defaults to all of it.
   */
  read(bucket: ReplyBucket, policy: GapPolicy, names = flatten(this.steps)): number | undefined {
    const value = this.inBucket(bucket, names)
    if (value === undefined || (names.length === 1 && names[0] === '_count')) return value
    const isGap = !Number.isFinite(value) || (bucket.head.docCount === 0 && policy !== 'keep_values')
    if (!isGap) return value
    return policy === 'insert_zeros' ? 0 : Number.NaN
  }

  /** Follows the path to the first aggregation that has many buckets, and reads the rest of it in each of them. */
  readEach(start: ReplyBucket, policy: GapPolicy): { label: string; value: number }[] {
    let bucket: ReplyBucket | undefined = start
    for (const [place, { name, key }] of this.steps.entries()) {
      const result: Result | undefined = bucket?.result(name)
      if (result?.buckets && !isQuoted(key)) {
        const rest = flatten(this.steps.slice(place)).slice(1)
        return result.buckets.flatMap((inner) => {
          const value = this.read(inner, policy, rest) ?? Number.NaN
          return Number.isNaN(value) ? [] : [{ label: inner.head.label, value }]
        })
      }
      bucket = result?.bucket ?? findBucket(result?.buckets, key)
    }
    return []
  }

  private inBucket(bucket: ReplyBucket, [name, ...rest]: readonly string[]): number | undefined {
    if (name === undefined) throw this.notANumber('ends at a bucket: add [>_count] or the name of a metric')
    if (name === '_count') return bucket.head.docCount
    if (name === '_key') {
      const { key } = bucket.head
      if (typeof key === 'number' || typeof key === 'bigint') return Number(key)
      throw this.notANumber('ends at a key that is not a number')
    }
    const result = bucket.result(name)
    return result && this.inResult(result, name, rest)
  }

  private inResult(result: Result, name: string, rest: readonly string[]): number | undefined {
    const [next] = rest
    if (result.bucket) {
      if (next === undefined || next === '_count' || result.bucket.result(next))
        return this.inBucket(result.bucket, rest)
      throw illegalArgument(`Cannot find an aggregation named [${next}] in [${name}]`)
    }
    if (result.buckets) {
      if (next === '_bucket_count') return result.buckets.length
      if (!isQuoted(next))
        throw this.notANumber(`goes through the many buckets of [${name}]: pick one, as in ${name}['key']`)
      const bucket = findBucket(result.buckets, next)
      return bucket && this.inBucket(bucket, rest.slice(1))
    }
    const value = rest.length > 1 ? undefined : result.value?.(next)
    if (value !== undefined) return value
    if (next !== undefined || !result.value) throw this.notANumber(`names no number of [${name}]`)
    throw illegalArgument(`${NOT_A_NUMBER}, but [${name}] contains multiple values. Please specify which to use.`)
  }

  private notANumber(problem: string): EngineError {
    return illegalArgument(`${NOT_A_NUMBER}, but [${this.text}] ${problem}`)
  }
}

/** Whether a step's key picks a bucket. */
export function isQuoted(key: string | undefined): boolean {
  return key !== undefined && /^'.*'$/s.test(key)
}

function flatten(steps: readonly Step[]): string[] {
  return steps.flatMap(({ name, key }) => (key === undefined ? [name] : [name, key]))
}

function findBucket(buckets: readonly ReplyBucket[] | undefined, key: string | undefined): ReplyBucket | undefined {
  return isQuoted(key) ? buckets?.find(({ head }) => head.label === key?.slice(1, -1)) : undefined
}
