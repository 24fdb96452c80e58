import { illegalArgument } from '../errors.js'
import type { Options } from '../json/options.js'
import type { SettingLookup } from './parts.js'

/** Which pieces of a word are its n-grams. Sizes count code points. */
export interface GramSizes {
  readonly min: number
  readonly max: number
  /** Whether they all begin where the word does. */
  readonly fromEdge: boolean
}

export function readGramSizes(options: Options, fromEdge: boolean, setting: SettingLookup): GramSizes {
  const min = options.integer('min_gram') ?? 1
  const max = options.integer('max_gram') ?? 2
  if (min < 1 || min > max) throw options.error(`needs a [min_gram] from 1 to its [max_gram], which is ${max}`)
  const limit = Number(setting('index.max_ngram_diff') ?? 1)
  if (fromEdge || max - min <= limit) return { min, max, fromEdge }
  throw illegalArgument(
    `The difference between max_gram and min_gram in ${options.owner} must be less than or equal to: [${limit}] but was [${max - min}]. This limit can be set by changing the [index.max_ngram_diff] index level setting.`,
  )
}

/** Visits the offsets of each gram, by start and then by size. */
export function visitGrams(word: string, sizes: GramSizes, visit: (start: number, end: number) => void): void {
  const after = (offset: number) => offset + ((word.codePointAt(offset) as number) > 0xffff ? 2 : 1)
  for (let start = 0; start < (sizes.fromEdge ? 1 : word.length); start = after(start)) {
    for (let size = 1, end = start; size <= sizes.max && end < word.length; size++) {
      end = after(end)
      if (size >= sizes.min) visit(start, end)
    }
  }
}
