import { compile, type Signature } from './compile/program.js'
import { resetBudget } from './runtime/budget.js'
import { mapFromJson, toScalar } from './runtime/json.js'
import type { Value } from './runtime/value.js'
import type { Script } from './script.js'

/** The values of a `buckets_path` by name. A script finds them in `params`, as doubles. */
export type BucketVariables = ReadonlyMap<string, number | null>

const COMPUTE: Signature = { name: 'bucket_script', variables: { params: 'Map' }, returns: 'Number' }
const SELECT: Signature = { name: 'bucket_selector', variables: { params: 'Map' }, returns: 'boolean' }

/** Compiles the script of a `bucket_script`. A script that gives `null` leaves its bucket without a value. */
export function bucketScript(script: Script): (variables: BucketVariables) => number | null {
  return onVariables(script, COMPUTE, (result) => (result === null ? null : Number(toScalar(result))))
}

/** Compiles the script of a `bucket_selector`. */
export function bucketSelector(script: Script): (variables: BucketVariables) => boolean {
  return onVariables(script, SELECT, Boolean)
}

function onVariables<Result>(
  script: Script,
  signature: Signature,
  finish: (result: Value) => Result,
): (variables: BucketVariables) => Result {
  const program = compile(script, signature)
  return (variables) => {
    resetBudget()
    const params = mapFromJson(script.params, 'HashMap')
    for (const [name, value] of variables) params.put(name, value)
    return program.run([params], finish)
  }
}
