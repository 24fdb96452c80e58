import { EngineError, illegalArgument, unsupported } from '../errors.js'
import { parseTimeValue } from '../json/time-value.js'

/** Throws when the value does not suit the setting. */
export type Check = (value: string, name: string) => void

export const anyText: Check = () => undefined
export const time: Check = (value, name) => void parseTimeValue(value, name)
export const flag = oneOf('true', 'false')
export const byteSize = like(/^(-1|0|[\d.]+ *[kmgtp]?b?)$/i, 'a size such as 512mb')

export function whole(min: number, max = 2 ** 31 - 1): Check {
  return (value, name) => {
    const problem = `Failed to parse value [${value}] for setting [${name}]`
    if (!/^[+-]?\d+$/.test(value)) {
      const cause = new EngineError('number_format_exception', `For input string: "${value}"`)
      throw new EngineError('illegal_argument_exception', problem, { cause })
    }
    if (Number(value) < min) throw illegalArgument(`${problem} must be >= ${min}`)
    if (Number(value) > max) throw illegalArgument(`${problem} must be <= ${max}`)
  }
}

export function oneOf(...choices: string[]): Check {
  return (value, name) => {
    if (choices.includes(value)) return
    throw illegalArgument(`unknown value for [${name}] must be one of [${choices.join(', ')}] but was: ${value}`)
  }
}

export function like(pattern: RegExp, expected: string): Check {
  return (value, name) => {
    if (!pattern.test(value))
      throw illegalArgument(`Failed to parse value [${value}] for setting [${name}]: use ${expected}`)
  }
}

/** For a setting whose other values change results in ways that this engine does not follow. */
export function only(...harmless: string[]): Check {
  return (value, name) => {
    if (!harmless.includes(value.toLowerCase())) throw unsupported(`The setting [${name}] with the value [${value}]`)
  }
}
