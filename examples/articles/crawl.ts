import { plainText, readArticle, readListing } from './extract.js'
import type { Library } from './library.js'
import { OffLimits, Site } from './site.js'

export interface CrawlOptions {
  /** How many pages of the listing or feed to walk. */
  readonly pages: number
  readonly workers: number
  readonly signal: AbortSignal
  report(outcome: 'added' | 'known' | 'skipped' | 'failed', url: URL, detail?: string): void
}

/** An article that fails is reported, and tried again by the next crawl. A listing that fails ends this one. */
export async function crawl(start: URL, library: Library, options: CrawlOptions): Promise<void> {
  const { pages, workers, signal, report } = options
  const site = await Site.open(start, signal)
  const walked = new Set<string>()
  const seen = new Set<string>()

  async function visit(link: URL): Promise<void> {
    const page = await site.fetchUnless(link, (url) => library.has(url))
    if (!page) return report('known', link)
    const article = readArticle(page)
    if (!article) return report('skipped', link, 'not an article')
    report((await library.add(article)) ? 'added' : 'known', link, article.title)
  }

  /** The workers share one iterator, so each link goes to one of them. */
  async function work(links: IterableIterator<URL>): Promise<void> {
    for (const link of links) {
      if (signal.aborted || seen.has(link.href) || walked.has(link.href)) continue
      seen.add(link.href)
      await visit(link).catch((error: Error) => {
        if (!signal.aborted) report(error instanceof OffLimits ? 'skipped' : 'failed', link, plainText(error.message))
      })
    }
  }

  let next: URL | undefined = start
  while (next && walked.size < pages) {
    const page = await site.fetchUnless(next, (url) => walked.has(url.href))
    if (!page) return
    walked.add(page.url.href)
    const listing = readListing(page)
    const links = listing.links.values()
    await Promise.all(Array.from({ length: workers }, () => work(links)))
    signal.throwIfAborted()
    next = listing.next && site.allows(listing.next) ? listing.next : undefined
  }
}
