import { unsupported } from '../../errors.js'
import type { Value } from '../runtime/value.js'
import type { Script } from '../script.js'

/** What a script is given and must give back, in one of its uses. */
export interface Signature {
  readonly name: string
  /** The type of each, by name. */
  readonly variables: Readonly<Record<string, string>>
  readonly returns: string
}

export interface Program {
  reads(variable: string): boolean
  run<Result>(variables: Value[], finish: (result: Value) => Result): Result
}

export function compile({ lang }: Script, _signature: Signature): Program {
  throw unsupported(`A script in [${lang}]`)
}
