import type { JsonObject } from '../json/value.js'
import { compile, type Signature } from './compile/program.js'
import { resetBudget } from './runtime/budget.js'
import { mapFromJson, toJson } from './runtime/json.js'
import type { Script } from './script.js'

const UPDATE: Signature = { name: 'update', variables: { params: 'Map', ctx: 'Map' }, returns: 'void' }

/**
 * Compiles a script that changes a document. What it returns takes a `ctx`, with verbatim numbers, and gives a copy as
 * the script left it. What `ctx` holds, and which changes are allowed, is for the caller to say.
 */
export function updateScript(script: Script): (ctx: JsonObject) => JsonObject {
  const program = compile(script, UPDATE)
  return (json) => {
    resetBudget()
    const ctx = mapFromJson(json, 'LinkedHashMap')
    return program.run([mapFromJson(script.params, 'HashMap'), ctx], () => toJson(ctx) as JsonObject)
  }
}
