export interface RawRequest {
  readonly method: string
  /** Starts with a slash. */
  readonly path: string
  readonly headers: Readonly<Record<string, string>>
  readonly body: string | undefined
}

const FIRST_LINE = /^(GET|HEAD|POST|PUT|DELETE)[ \t]+(\S.*)$/i
const TAKES_LINES = /\/_(bulk|msearch)(\/template)?(\?|$)/
const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|\{\s*\}|\[\s*\]|[{}[\],:]|[^\s"{}[\],:]+/g

/** Reads a method and a path, and on the lines below them any body, which is sent as it is spelt. */
export function parseRequest(text: string): RawRequest {
  const [first, ...rest] = text.trim().split(/\r?\n/)
  const [, verb, target] = FIRST_LINE.exec(first.trim()) ?? []
  if (verb === undefined)
    throw new Error('Start with a method and a path, such as GET /_cat/indices. A body goes on the lines below.')
  const method = verb.toUpperCase()
  const path = `/${target.replace(/^\//, '').replace(/[#\\]/g, encodeURIComponent)}`
  // A browser would resolve it, and `DELETE /books/_doc/..` would delete the index.
  if (/^[^?]*\/(\.|%2e){1,2}([/?]|$)/i.test(path))
    throw new Error('A browser cannot send a path that has “.” or “..” as a part.')
  const content = rest.join('\n').trim()
  const headers = { 'content-type': TAKES_LINES.test(path) ? 'application/x-ndjson' : 'application/json' }
  if (content === '') return { method, path, headers, body: undefined }
  if (method === 'HEAD') throw new Error('A HEAD request cannot have a body.')
  const body = `${content}\n`
  if (method !== 'GET') return { method, path, headers, body }
  return { method: 'POST', path, headers: { ...headers, 'x-http-method-override': 'GET' }, body }
}

/** Indents JSON without reading it, so that every number keeps its spelling. */
export function indented(json: string): string {
  let depth = 0
  const newLine = (): string => `\n${'  '.repeat(Math.max(0, depth))}`
  const laidOut = (token: string): string => {
    if (token === '{' || token === '[') depth++
    if (token === '}' || token === ']') depth--
    if (token === '{' || token === '[' || token === ',') return token + newLine()
    if (token === '}' || token === ']') return newLine() + token
    return token === ':' ? ': ' : token
  }
  return (json.match(JSON_TOKEN) ?? []).map(laidOut).join('')
}
