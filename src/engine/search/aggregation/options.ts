import { EngineError, illegalArgument } from '../../errors.js'
import { Options } from '../../json/options.js'
import type { Json } from '../../json/value.js'

/** The options of one aggregation, whose errors have the type that Elasticsearch gives them. */
export function aggregationOptions(body: Json | undefined, type: string, name: string): Options {
  return new Options(body, `The [${type}] aggregation [${name}]`, 'x_content_parse_exception')
}

/** Reads one option, and reports what is wrong with its value as that option's fault. */
export function readOption<Value>(options: Options, key: string, read: (json: Json) => Value): Value | undefined {
  const json = options.value(key)
  try {
    return json === undefined ? undefined : read(json)
  } catch (error) {
    throw error instanceof EngineError
      ? options.error(`failed to parse field [${key}]: ${error.message}`, error)
      : error
  }
}

/** A whole number from `least` up. */
export function readCount(options: Options, key: string, least: number): number | undefined {
  const count = options.number(key)
  if (count === undefined || Math.trunc(count) >= least) return count && Math.trunc(count)
  const cause = illegalArgument(`[${key}] must be greater than or equal to ${least}. Found [${count}]`)
  throw options.error(`failed to parse field [${key}]: ${cause.message}`, cause)
}
