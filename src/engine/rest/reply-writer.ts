import { isError } from '../../protocol/built-ins.js'
import { messageOf } from '../../protocol/errors.js'
import type { ApiRequest, ApiResponse } from '../../protocol/message.js'
import { EngineError, illegalArgument } from '../errors.js'
import { parseOwnJson } from '../json/parse.js'
import { stringifyJson } from '../json/stringify.js'
import type { Json, JsonObject } from '../json/value.js'
import { PathFilter } from '../mapping/path-filter.js'
import { checkFormat, JSON_TYPE, YAML_TYPE } from './media-types.js'
import type { Parameters } from './parameters.js'
import { prettyJson } from './pretty.js'
import { type Outcome, Reply, TextReply } from './route.js'
import { toYaml } from './yaml.js'

/** V8's own limits. They are the last guard, behind those that say what was too large. */
const OUTGROWN = /call stack size|Invalid string length/

/** Turns one request's outcome into its response, in the form that the request has asked for so far. */
export class ReplyWriter {
  /** `undefined` when the request names no format. */
  wantedType: string | undefined = undefined
  private pretty = false
  private traces = false
  private filter: PathFilter | undefined = undefined

  constructor(private readonly request: ApiRequest) {}

  /** Reads the parameters that every route takes. */
  configure(parameters: Parameters): void {
    this.pretty = parameters.boolean('pretty') ?? false
    this.traces = parameters.boolean('error_trace') ?? false
    parameters.boolean('human')
    const format = parameters.string('format')
    if (format === 'yaml') this.wantedType = YAML_TYPE
    else if (format === 'json') this.wantedType = this.wantedType?.includes('json') ? this.wantedType : JSON_TYPE
    else if (format === 'txt' || format === 'text') this.wantedType = undefined
    else checkFormat(format)
    const paths = parameters
      .list('filter_path')
      ?.map((path) => path.trim())
      .filter((path) => path !== '')
    if (!paths?.length) return
    const excludes = paths.filter((path) => path.startsWith('-')).map((path) => path.slice(1))
    this.filter = new PathFilter(
      paths.filter((path) => !path.startsWith('-')),
      excludes,
      false,
    )
  }

  outcome(outcome: Outcome): ApiResponse {
    if (outcome instanceof Reply) return this.respond(outcome.status, this.filtered(outcome.body), outcome.headers)
    if (!(outcome instanceof TextReply)) return this.respond(200, this.filtered(outcome))
    if (this.wantedType !== undefined && outcome.json !== undefined) return this.outcome(outcome.json)
    return { ...this.respond(200, '', { 'content-type': 'text/plain; charset=UTF-8' }), body: outcome.text }
  }

  /** A refusal by the HTTP layer, whose `error` is a plain sentence. */
  refusal(status: number, body: JsonObject, headers?: Record<string, string>): ApiResponse {
    return this.respond(status, stringifyJson(body), headers)
  }

  /** `filter_path` does not apply to an error. */
  failure(thrown: unknown): ApiResponse {
    const error = toEngineError(thrown)
    const reply = error.toReply()
    const trace = this.traces && isError(thrown) ? thrown.stack : undefined
    return this.respond(
      error.status,
      stringifyJson({ ...reply, error: { ...(reply.error as JsonObject), stack_trace: trace } }),
    )
  }

  private filtered(body: Json): string {
    const text = stringifyJson(body)
    // Parts of a reply are raw text, and the filter must see inside them.
    return this.filter ? stringifyJson(this.filter.apply(parseOwnJson(text, 'verbatim'))) : text
  }

  private respond(status: number, text: string, extraHeaders?: Readonly<Record<string, string>>): ApiResponse {
    const headers: Record<string, string> = {
      'x-elastic-product': 'Elasticsearch',
      'content-type': this.wantedType ?? JSON_TYPE,
    }
    if (extraHeaders) Object.assign(headers, extraHeaders)
    const opaqueId = this.request.headers?.['x-opaque-id']
    if (opaqueId !== undefined) headers['x-opaque-id'] = opaqueId
    if (this.request.method === 'HEAD' || text === '') return { status, headers, body: '' }
    if (this.wantedType === YAML_TYPE) return { status, headers, body: toYaml(parseOwnJson(text, 'verbatim')) }
    return { status, headers, body: this.pretty ? prettyJson(text) : text }
  }
}

/** What the engine did not foresee is a 500: a failure of the disk, or a fault of its own. */
export function toEngineError(thrown: unknown): EngineError {
  if (thrown instanceof EngineError) return thrown
  if (isError(thrown) && thrown.name === 'RangeError' && OUTGROWN.test(thrown.message))
    return illegalArgument('The request, or what it asks for, is too large or too deeply nested to handle')
  const type = isError(thrown) && 'syscall' in thrown ? 'i_o_exception' : 'exception'
  return new EngineError(type, messageOf(thrown), { status: 500 })
}
