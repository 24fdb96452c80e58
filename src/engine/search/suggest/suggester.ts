import { EngineError, illegalArgument } from '../../errors.js'
import type { Options } from '../../json/options.js'
import type { JsonObject } from '../../json/value.js'
import type { Field } from '../../mapping/field.js'
import type { SearchContext } from '../context.js'
import type { FetchOptions } from '../fetch/options.js'

const DEFAULT_SIZE = 5

/** What a suggestion is asked for. At least one is given. */
export interface Prompt {
  readonly text: string | undefined
  readonly prefix: string | undefined
  readonly regex: string | undefined
}

/** Gives the entries of one named suggestion, from all the indices together. */
export type Suggester = (contexts: readonly SearchContext[], fetch: FetchOptions) => JsonObject[]

export type SuggesterParser = (options: Options, prompt: Prompt) => Suggester

/** The options that every suggester has. */
export interface SuggestionTarget {
  readonly size: number
  /** How many to take from each index. */
  readonly shardSize: number
  readonly analyzer: string | undefined
  fieldIn(context: SearchContext): Field
}

export function readTarget(options: Options): SuggestionTarget {
  const name = options.string('field')
  if (!name) throw new EngineError('parse_exception', 'the required field option [field] is missing')
  const size = options.integer('size') ?? DEFAULT_SIZE
  if (size <= 0) throw options.error('takes a positive [size]', illegalArgument('size must be positive'))
  return {
    size,
    shardSize: options.integer('shard_size') ?? Math.max(size, DEFAULT_SIZE),
    analyzer: options.string('analyzer'),
    fieldIn(context) {
      const field = context.field(name)
      if (!field) throw illegalArgument(`no mapping found for field [${name}]`)
      return field
    },
  }
}
