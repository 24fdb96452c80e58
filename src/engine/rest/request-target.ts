import { illegalArgument } from '../errors.js'

/** The path's parts, decoded. A slash at the end is ignored. */
export function splitPath(path: string): string[] {
  const parts = path.slice(path.startsWith('/') ? 1 : 0).split('/')
  while (parts.at(-1) === '') parts.pop()
  return path.includes('%') ? parts.map(decode) : parts
}

/** Of a name that is given twice, the last value counts. */
export function parseQuery(query: string): Map<string, string> {
  const values = new Map<string, string>()
  if (query === '') return values
  for (const pair of query.replaceAll('+', ' ').split('&')) {
    const equals = pair.indexOf('=')
    if (equals > 0) values.set(decode(pair.slice(0, equals)), decode(pair.slice(equals + 1)))
    else if (equals < 0 && pair !== '') values.set(decode(pair), '')
  }
  return values
}

function decode(text: string): string {
  if (!text.includes('%')) return text
  try {
    return decodeURIComponent(text)
  } catch {
    throw illegalArgument(`invalid escape sequence in [${text}]: percent-encode it as UTF-8, and write % itself as %25`)
  }
}
