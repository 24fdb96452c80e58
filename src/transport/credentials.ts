import { UsageError } from '../protocol/errors.js'

export type Credentials =
  | { readonly username: string; readonly password: string }
  /** The `encoded` value that the server gave, or the key's two parts. */
  | { readonly apiKey: string | { readonly id: string; readonly api_key: string } }
  | { readonly bearer: string }

/** The value of the Authorization header. */
export function authorization(credentials: Credentials): string {
  const { username, password, apiKey, bearer } = credentials as Record<string, unknown>
  if (typeof username === 'string' && typeof password === 'string') return `Basic ${base64(`${username}:${password}`)}`
  if (typeof bearer === 'string' && bearer) return `Bearer ${bearer.trim()}`
  if (typeof apiKey === 'string' && apiKey) return `ApiKey ${apiKey.trim()}`
  const { id, api_key } = (apiKey ?? {}) as Record<string, unknown>
  if (id && api_key) return `ApiKey ${base64(`${id}:${api_key}`)}`
  throw new UsageError('auth needs { username, password }, { apiKey } or { bearer }, and a value is missing.')
}

export function authorizationIn(url: URL): string | undefined {
  if (!url.username && !url.password) return undefined
  return authorization({ username: percentDecoded(url.username), password: percentDecoded(url.password) })
}

/** Puts names in lower case. It refuses a bad value itself, because `fetch` would quote the secret in its error. */
export function checkedHeaders(headers: Readonly<Record<string, string | undefined>>): Record<string, string> {
  const checked: Record<string, string> = {}
  for (const [name, value] of Object.entries(headers)) {
    if (value === undefined) continue
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name))
      throw new UsageError('The name of a header has a character that HTTP forbids.')
    if (/[^\t -~\x80-\xff]/.test(value)) throw new UsageError(`The ${name} header has a character that HTTP forbids.`)
    checked[name.toLowerCase()] = value
  }
  return checked
}

/** A `%` that starts no escape is meant as itself. */
function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

function base64(text: string): string {
  return btoa(String.fromCharCode(...new TextEncoder().encode(text)))
}
