import { emptyObject, isArray, isObject, type Json, type JsonObject } from '../json/value.js'
import { matchesGlob } from './glob.js'

/** What remains of a pattern: the steps from here down. */
interface Step {
  readonly glob: string
  readonly next: Step | undefined
}

const ANY_DEPTH = '**'

/**
 * Keeps or drops parts of a JSON tree by dotted paths, in which `*` stays within one key and `**` spans levels. Arrays
 * are transparent. An object or array that the filter empties is dropped too.
 */
export class PathFilter {
  private readonly includes: Step[]
  private readonly excludes: Step[]

  /** @param splitsKeys Whether the key `a.b` counts as two levels, as it does in a document. */
  constructor(
    includes: readonly string[],
    excludes: readonly string[],
    private readonly splitsKeys: boolean,
  ) {
    this.includes = includes.map(toSteps)
    this.excludes = excludes.map(toSteps)
  }

  apply(value: Json): Json {
    let kept: Json | undefined = value
    if (this.excludes.length > 0) kept = this.filter(kept, this.excludes, false)
    if (this.includes.length > 0 && kept !== undefined) kept = this.filter(kept, this.includes, true)
    return kept === undefined ? {} : kept
  }

  private filter(value: Json, steps: Step[], keepsMatches: boolean): Json | undefined {
    if (isObject(value)) return this.filterObject(value, steps, keepsMatches)
    if (!isArray(value) || value.length === 0) return keepsMatches ? undefined : value
    const items = value.map((item) => this.filter(item, steps, keepsMatches)).filter((item) => item !== undefined)
    return items.length > 0 ? items : undefined
  }

  private filterObject(object: JsonObject, steps: Step[], keepsMatches: boolean): Json | undefined {
    let kept: Record<string, Json> | undefined
    let isEmpty = true
    for (const key in object) {
      let member = object[key]
      if (member === undefined) continue
      isEmpty = false
      const below = this.descend(steps, key)
      if (below === 'matched') member = keepsMatches ? member : undefined
      else if (below.length === 0) member = keepsMatches ? undefined : member
      else member = this.filter(member, below, keepsMatches)
      if (member === undefined) continue
      kept ??= emptyObject()
      kept[key] = member
    }
    return isEmpty && !keepsMatches ? object : kept
  }

  private descend(steps: Step[], key: string): Step[] | 'matched' {
    let current = steps
    for (const name of this.splitsKeys && key.includes('.') ? key.split('.') : [key]) {
      const below: Step[] = []
      if (current.some((step) => advance(step, name, below))) return 'matched'
      current = below
    }
    return current
  }
}

/** Adds the steps that follow `name` to `below`. Returns whether the pattern ends at `name`. */
function advance(first: Step, name: string, below: Step[]): boolean {
  let step = first
  for (; step.glob === ANY_DEPTH && step.next; step = step.next) {
    if (!below.includes(step)) below.push(step)
  }
  if (!matchesGlob(step.glob, name)) return false
  if (step.next && !below.includes(step.next)) below.push(step.next)
  return !step.next
}

/** A backslash makes the dot after it part of a key. */
function toSteps(pattern: string): Step {
  const globs = pattern.split(/(?<!\\)\./).map((glob) => glob.replaceAll('\\.', '.'))
  if (globs.length > 1 && globs.at(-1) === '') globs.pop()
  return globs.reduceRight<Step | undefined>((next, glob) => ({ glob, next }), undefined) as Step
}
