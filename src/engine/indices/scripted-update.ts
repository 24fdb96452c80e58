import { EngineError, illegalArgument } from '../errors.js'
import { parseJson } from '../json/parse.js'
import { stringifyJson } from '../json/stringify.js'
import { isObject, type JsonObject, type Numeric } from '../json/value.js'
import type { Script } from '../script/script.js'
import { updateScript } from '../script/update-script.js'

/** What is to become of a document, and its source as the update left it. */
export interface UpdateOutcome {
  readonly op: 'write' | 'delete' | 'noop'
  readonly source: Buffer
}

/** One that is yet to be created has no version. */
interface Document {
  readonly source: Buffer
  readonly version?: Numeric
  readonly routing?: string
}

export function runUpdateScript(script: Script, index: string, id: string, document: Document): UpdateOutcome {
  const { source, version, routing } = document
  const before: JsonObject = {
    op: version === undefined ? 'create' : 'index',
    _index: index,
    _id: id,
    _version: version,
    _routing: version === undefined ? undefined : (routing ?? null),
    _now: Date.now(),
    _source: parseJson(source, 'verbatim'),
  }
  try {
    const { op, _source, ...metadata } = updateScript(script)(before)
    const changed = Object.keys(metadata).find((key) => metadata[key] !== before[key])
    if (changed !== undefined) throw illegalArgument(`An update cannot set [ctx.${changed}]: only [op] and [_source]`)
    if (!isObject(_source)) throw illegalArgument('[ctx._source] must be a map')
    const revised = Buffer.from(stringifyJson(_source))
    if (op === before.op) return { op: 'write', source: revised }
    // As in Elasticsearch, any `op` that it does not know means to do nothing.
    return { op: op === 'delete' ? op : 'noop', source: revised }
  } catch (cause) {
    if (!(cause instanceof EngineError)) throw cause
    throw new EngineError('illegal_argument_exception', 'failed to execute script', { cause })
  }
}
