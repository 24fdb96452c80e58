import { illegalArgument, unsupported } from '../errors.js'
import { Options } from '../json/options.js'
import type { Json, JsonObject } from '../json/value.js'

/** A script as a request gives it. It is compiled when it is first put to a use. */
export interface Script {
  readonly source: string
  readonly lang: string
  /** Their numbers are verbatim, since `2.0` is a double and `2` is an int. */
  readonly params: JsonObject
}

/** Elasticsearch's default for `script.max_size_in_bytes`. */
const MAX_SOURCE_BYTES = 65_535

/** Reads the value of a `script` key: the source alone, or an object with `source`, `params` and `lang`. */
export function parseScript(json: Json): Script {
  const options = new Options(
    typeof json === 'string' ? { source: json } : json,
    '[script]',
    'x_content_parse_exception',
  )
  if (options.has('id')) throw unsupported('A stored script ([id] in [script])')
  const source = options.string(options.has('inline') ? 'inline' : 'source')
  const lang = options.string('lang') ?? 'painless'
  const params = options.object('params') ?? {}
  const [compilerOption] = Object.keys(options.object('options') ?? {})
  options.finish()
  if (compilerOption !== undefined) throw unsupported(`The compiler option [${compilerOption}] in [script]`)
  if (source === undefined) throw illegalArgument('must specify [source] for an inline script')
  const size = Buffer.byteLength(source)
  if (size > MAX_SOURCE_BYTES)
    throw illegalArgument(`exceeded max allowed inline script size in bytes [${MAX_SOURCE_BYTES}] with size [${size}]`)
  return { source, lang, params }
}

/** For an object that must have a `script`. */
export function readScript(options: Options): Script {
  return parseScript(options.value('script') ?? options.missing('script'))
}
