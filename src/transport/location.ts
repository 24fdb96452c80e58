import { UsageError } from '../protocol/errors.js'
import { isRecord } from '../protocol/json.js'

export type ParsedLocation =
  | { readonly kind: 'engine'; readonly folder: string | undefined }
  | { readonly kind: 'http'; readonly urls: readonly URL[] }

const CHOICES = "A location is 'memory:', a folder such as './data', or one or more http:// or https:// URLs."
/** Two characters at least, so that a Windows drive is a folder. */
const SCHEME = /^([a-z][a-z0-9+._-]+):/i
const HOST_AND_PORT = /^(?:[^/\\]*@)?(?:[\w.-]{2,}|\[[\da-f:]+\]):\d+\/?$/i

/** No message quotes a whole location, since it may hold a password. */
export function parseLocation(location: string | URL | readonly (string | URL)[]): ParsedLocation {
  if (Array.isArray(location) && location.length > 0) return { kind: 'http', urls: location.map(parseUrl) }
  const text = location instanceof URL ? location.href : location
  if (isRecord(text))
    throw new UsageError(`Give the location first, and then any options: connect(url, { auth }). ${CHOICES}`)
  if (typeof text !== 'string' || text.trim() === '') throw new UsageError(`The location is empty. ${CHOICES}`)

  if (text === 'memory:') return { kind: 'engine', folder: undefined }
  if (/^\s*https?:/i.test(text)) return { kind: 'http', urls: text.split(/,(?=\s*https?:)/i).map(parseUrl) }
  if (HOST_AND_PORT.test(text)) {
    throw new UsageError(`The location has a port but no scheme: put http:// or https:// before it. ${CHOICES}`)
  }
  if (/^(memory|:memory:?)$/i.test(text)) {
    throw new UsageError(`Write 'memory:' for an engine in memory, or './${text}' for a folder of that name.`)
  }
  const scheme = SCHEME.exec(text.trim())?.[0] ?? /^https?(?=\/\/)/i.exec(text)?.[0]
  if (scheme) throw new UsageError(`Cannot connect to a location that starts with "${scheme}". ${CHOICES}`)
  return { kind: 'engine', folder: text }
}

export function parseUrl(location: string | URL): URL {
  const text = String(location).trim()
  const url = /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined
  if (url === undefined || url.search + url.hash !== '' || url.pathname.includes('@')) {
    throw new UsageError(
      'A URL is not valid. It should look like https://user:password@host:9200, with any / ? # or @ in the password percent-encoded.',
    )
  }
  return url
}

/** A cloud id is `label:` and then, in base64, `host[:port]$elasticsearch-id[:port]$kibana-id`. */
export function urlOfCloudId(cloudId: string): string {
  const [domain, cluster] = decodeBase64(cloudId.slice(cloudId.lastIndexOf(':') + 1)).split('$')
  if (!domain || !cluster) throw new UsageError("The cloud id is not valid. Copy it whole from the deployment's page.")
  const [host, domainPort] = domain.split(':')
  const [id, clusterPort] = cluster.split(':')
  return `https://${id}.${host}:${clusterPort ?? domainPort ?? 443}`
}

function decodeBase64(text: string): string {
  try {
    return atob(text)
  } catch {
    return ''
  }
}
