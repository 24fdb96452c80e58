import type { Options } from '../json/options.js'
import type { Scalar } from '../json/value.js'

/** Reads an option for which `null` is the same as leaving it out. */
export function nullableScalar(options: Options, key: string): Scalar | undefined {
  return options.value(key) === null ? undefined : options.scalar(key)
}
