import { createRequire } from 'node:module'
import { setTimeout as sleep } from 'node:timers/promises'
import iconv from 'iconv-lite'
import type robotsModule from 'robots-parser'

// The package is one CommonJS function, while its types describe a default export.
const parseRobots: typeof robotsModule.default = createRequire(import.meta.url)('robots-parser')

const AGENT = 'limber-articles'
const TIMEOUT = 20_000
const MOST_REDIRECTS = 5
const LARGEST_PAGE = 5_000_000
const LONGEST_DELAY = 3_600_000

export interface Page {
  /** Where it was found, after any redirects. */
  readonly url: URL
  readonly contentType: string
  readonly text: string
}

/** A page that a well-behaved crawler leaves alone. */
export class OffLimits extends Error {}

class StatusError extends Error {
  constructor(
    url: URL,
    readonly status: number,
  ) {
    super(`${url} answered with status ${status}`)
  }
}

/** The only way out to the network. It keeps to one origin and to its robots.txt, on every redirect too. */
export class Site {
  private robots: ReturnType<typeof parseRobots> | undefined
  private lastTurn = Promise.resolve()

  static async open({ origin }: URL, signal: AbortSignal): Promise<Site> {
    const site = new Site(origin, signal)
    const url = new URL('/robots.txt', origin)
    try {
      const page = await site.fetchUnless(url, () => false)
      site.robots = parseRobots(url.href, page?.text ?? '')
    } catch (error) {
      // By RFC 9309, a site without the file allows everything, and one that fails to give it allows nothing.
      const isAbsent = error instanceof StatusError && error.status < 500 && error.status !== 429
      if (!isAbsent) throw new Error(`Nothing was crawled, as robots.txt is unreadable: ${(error as Error).message}`)
    }
    return site
  }

  private constructor(
    private readonly origin: string,
    private readonly signal: AbortSignal,
  ) {}

  allows(url: URL): boolean {
    return url.origin === this.origin && !this.robots?.isDisallowed(url.href, AGENT)
  }

  /** The page, or undefined if `isKnown` is true of its URL, or of one that it redirects to. */
  async fetchUnless(link: URL, isKnown: (url: URL) => boolean | Promise<boolean>): Promise<Page | undefined> {
    let url = link
    for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      if (url.origin !== this.origin) throw new OffLimits(`${url.origin} is another site`)
      if (!this.allows(url)) throw new OffLimits(`robots.txt forbids ${url.pathname}`)
      if (await isKnown(url)) return undefined
      const response = await this.request(url)
      if (response.ok) return readPage(url, response)
      await response.body?.cancel()
      const location = response.headers.get('location')
      if (!location || response.status >= 400) throw new StatusError(url, response.status)
      url = new URL(location, url)
      url.hash = ''
    }
    throw new Error(`${link} redirects more than ${MOST_REDIRECTS} times`)
  }

  private async request(url: URL): Promise<Response> {
    // All workers wait in one queue, so the site's Crawl-delay holds among them.
    const delay = Math.min(1000 * (this.robots?.getCrawlDelay(AGENT) ?? 0), LONGEST_DELAY)
    if (delay > 0) this.lastTurn = this.lastTurn.then(() => sleep(delay, undefined, { signal: this.signal }))
    await this.lastTurn

    const timeout = new AbortController()
    setTimeout(() => timeout.abort(new Error(`${url} took more than ${TIMEOUT / 1000} s`)), TIMEOUT).unref()
    const signal = AbortSignal.any([this.signal, timeout.signal])
    return fetch(url, { headers: { 'user-agent': AGENT }, redirect: 'manual', signal }).catch((error) => {
      // Node says only "fetch failed", and keeps the reason in the cause.
      throw error.cause ? new Error(`${url} did not answer (${error.cause.code ?? error.cause.message})`) : error
    })
  }
}

async function readPage(url: URL, response: Response): Promise<Page> {
  const chunks: Uint8Array[] = []
  let size = 0
  for await (const chunk of response.body ?? []) {
    size += chunk.length
    if (size > LARGEST_PAGE) throw new OffLimits(`it has more than ${LARGEST_PAGE} bytes`)
    chunks.push(chunk)
  }
  const bytes = Buffer.concat(chunks)
  const contentType = response.headers.get('content-type') ?? ''
  return { url, contentType, text: iconv.decode(bytes, encodingOf(bytes, contentType)) }
}

/** Many Chinese sites are in GBK, and say so only in a `meta` tag or an XML declaration. */
function encodingOf(bytes: Buffer, contentType: string): string {
  const start = bytes.toString('latin1', 0, 1024)
  if (start.startsWith('\xef\xbb\xbf')) return 'utf-8'
  if (/^(\xff\xfe|\xfe\xff)/.test(start)) return 'utf-16'
  const label = /(?:charset|encoding)\s*=\s*["']?([\w-]+)/i.exec(`${contentType} ${start}`)?.[1]
  // Browsers read this label as Windows-1252, which adds curly quotes, and pages rely on that.
  if (label?.toLowerCase() === 'iso-8859-1') return 'windows-1252'
  return label && iconv.encodingExists(label) ? label : 'utf-8'
}
