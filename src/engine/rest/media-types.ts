import { EngineError, illegalArgument, unsupported } from '../errors.js'

export const JSON_TYPE = 'application/json'
export const YAML_TYPE = 'application/yaml'

const VENDOR_PREFIX = 'application/vnd.elasticsearch+'
const COMPATIBLE_VERSIONS = ['8', '9']
const OTHER_FORMATS = ['yaml', 'cbor', 'smile']

interface MediaType {
  /** `json` for NDJSON too. `undefined` for a type that Elasticsearch does not speak. */
  readonly format: string | undefined
  readonly isVendor: boolean
  readonly version: string | undefined
  readonly charset: string | undefined
}

const PLAIN_JSON: MediaType = { format: 'json', isVendor: false, version: undefined, charset: undefined }
const UNKNOWN: MediaType = { ...PLAIN_JSON, format: undefined }

/** Checks `Accept` and `Content-Type` against each other, and returns the reply's `Content-Type` if it names one. */
export function negotiate(
  accept: string | undefined,
  contentType: string | undefined,
  hasBody: boolean,
): string | undefined {
  const sent = parseHeader(contentType, 'Content-Type')
  // Elasticsearch does not weigh a list of types: it takes it for a browser's, and falls back on the body's type.
  const wanted = parseHeader(accept?.includes(',') ? undefined : accept, 'Accept')
  if (wanted.version !== undefined && !COMPATIBLE_VERSIONS.includes(wanted.version)) {
    throw invalidHeaders('Content-Type, Accept', `compatible-with must be 8 or 9, not ${wanted.version}`)
  }
  if (hasBody && wanted.version !== sent.version) {
    throw invalidHeaders(
      'Content-Type, Accept',
      'with a body, both headers must have the same compatible-with, or neither any',
    )
  }
  if (hasBody) checkFormat(sent.format)
  if (wanted.format === 'yaml') return YAML_TYPE
  checkFormat(wanted.format)
  if (wanted.format === undefined) return undefined
  const version = wanted.version ? `;compatible-with=${wanted.version}` : ''
  const charset = wanted.charset ? `;charset=${wanted.charset}` : ''
  return `${wanted.isVendor ? `${VENDOR_PREFIX}json` : JSON_TYPE}${version}${charset}`
}

export function isJson(contentType: string | undefined): boolean {
  return parseHeader(contentType, 'Content-Type').format === 'json'
}

/** For a format's name, as the `format` parameter gives it. */
export function checkFormat(format: string | undefined): void {
  if (format !== undefined && OTHER_FORMATS.includes(format)) throw unsupported(`The format [${format}]`)
}

function parseHeader(value: string | undefined, header: string): MediaType {
  if (value === JSON_TYPE || value === 'application/x-ndjson') return PLAIN_JSON
  if (value === undefined || value === '' || value === '*/*') return UNKNOWN
  const [type, ...parameters] = value
    .toLowerCase()
    .split(';')
    .map((part) => part.trim())
  if (!/^[^/\s]+\/[^/\s]+$/.test(type)) throw invalidHeaders(header, `invalid media-type [${value}]`)
  const parameter = (name: string) => parameters.find((text) => text.startsWith(`${name}=`))?.slice(name.length + 1)
  const isVendor = type.startsWith(VENDOR_PREFIX)
  const name = type.replace(isVendor ? VENDOR_PREFIX : 'application/', '').replace('x-ndjson', 'json')
  return {
    format: name === 'json' || OTHER_FORMATS.includes(name) ? name : undefined,
    isVendor,
    version: isVendor ? parameter('compatible-with') : undefined,
    charset: parameter('charset') === 'utf-8' ? 'utf-8' : undefined,
  }
}

function invalidHeaders(headers: string, problem: string): EngineError {
  const reason = `Invalid media-type value on headers [${headers}]`
  return new EngineError('media_type_header_exception', reason, { cause: illegalArgument(problem) })
}
