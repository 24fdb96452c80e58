import { isRecord } from '../../protocol/json.js'
import { printable, shellQuoted } from '../../protocol/printable.js'
import type { PageSettings } from '../../server/page-settings.js'
import { indexPath } from './api.js'

export interface Target {
  /** Of the server that serves the page, with no slash at its end. */
  readonly url: string
  readonly index: string
  readonly credentials: PageSettings['credentials']
}

interface Notation {
  key(key: string): string
  scalar(value: unknown): string
}

const WIDTH = 88

/** Secrets are named by their variables, and never written out. */
const CREDENTIALS = {
  password: {
    login: 'elastic:"$LIMBER_PASSWORD"@',
    curl: ' -u "elastic:$LIMBER_PASSWORD"',
    typescript: ", {\n  auth: { username: 'elastic', password: process.env.LIMBER_PASSWORD ?? '' },\n}",
  },
  apiKey: {
    login: 'apikey:"$LIMBER_API_KEY"@',
    curl: ' -H "authorization: ApiKey $LIMBER_API_KEY"',
    typescript: ", {\n  auth: { apiKey: process.env.LIMBER_API_KEY ?? '' },\n}",
  },
}

const JSON_NOTATION: Notation = {
  key: jsonString,
  scalar: (value) => (typeof value === 'string' ? jsonString(value) : String(value)),
}

const TYPESCRIPT_NOTATION: Notation = {
  key(key) {
    // Unless it is computed, this key sets a literal's prototype.
    if (key === '__proto__') return "['__proto__']"
    return /^[a-z_$][\w$]*$/i.test(key) ? key : sourceString(key)
  },
  scalar: (value) =>
    typeof value === 'string' ? sourceString(value) : `${value}${typeof value === 'bigint' ? 'n' : ''}`,
}

/** A whole program. */
export function asTypeScript({ url, index, credentials }: Target, body: object): string {
  return [
    "import { connect } from 'limber-search'",
    '',
    `const client = await connect(${sourceString(url)}${credentials ? CREDENTIALS[credentials].typescript : ''})`,
    `const { hits, aggregations } = await client.index(${sourceString(index)}).search(${written(body, TYPESCRIPT_NOTATION)})`,
    'console.log(hits.total, hits.hits, aggregations)',
    'await client.close()',
  ].join('\n')
}

/** For a POSIX shell. */
export function asCurl({ url, index, credentials }: Target, body: object): string {
  return [
    `curl${credentials ? CREDENTIALS[credentials].curl : ''} ${shellQuoted(`${url}${indexPath(index)}/_search?pretty`)}`,
    "  -H 'content-type: application/json'",
    `  -d ${shellQuoted(asJson(body))}`,
  ].join(' \\\n')
}

export function importCommand(url: string, credentials: Target['credentials']): string {
  const at = url.replace(
    /(?<=\/\/).*/,
    (host) => (credentials ? CREDENTIALS[credentials].login : '') + shellQuoted(host),
  )
  return `limber import products.csv --at ${at}`
}

export function asConsoleText(index: string, body: object): string {
  return `POST ${indexPath(index)}/_search\n${asJson(body)}`
}

export function asJson(value: unknown): string {
  return written(value, JSON_NOTATION)
}

function jsonString(text: string): string {
  return printable(JSON.stringify(text))
}

function sourceString(text: string): string {
  const requoted = jsonString(text)
    .slice(1, -1)
    .replace(/\\.|'/g, (found) => ({ '\\"': '"', "'": "\\'" })[found] ?? found)
  return `'${requoted}'`
}

/** An object or a list stays on one line if it fits there after `taken` characters. */
function written(value: unknown, notation: Notation, indent = '', taken = WIDTH): string {
  const isList = Array.isArray(value)
  if (!isList && !isRecord(value)) return notation.scalar(value)
  const deeper = `${indent}  `
  const items = Object.entries(value).map(([key, item]) => {
    const label = isList ? '' : `${notation.key(key)}: `
    return label + written(item, notation, deeper, deeper.length + label.length)
  })
  const [open, close] = isList ? '[]' : '{}'
  if (items.length === 0) return open + close
  const line = isList ? `[${items.join(', ')}]` : `{ ${items.join(', ')} }`
  if (taken + line.length <= WIDTH && !line.includes('\n')) return line
  return `${open}\n${deeper}${items.join(`,\n${deeper}`)}\n${indent}${close}`
}
