import { Readability } from '@mozilla/readability'
import { type AnyFeed, DetectError, parseFeed } from 'feedsmith'
import { parseHTML } from 'linkedom'
import type { Article } from './library.js'
import { OffLimits, type Page } from './site.js'

type Address = string | null | undefined
interface Addresses {
  readonly links: Address[]
  readonly next: Address
  readonly base?: Address
}

/** Where a listing keeps the links that lead to no article. An entry may have a header of its own. */
const FURNITURE = 'nav, aside, .pagination, .pager, [rel~=tag], [rel~=author], [rel~=nofollow], [rel~=prev]'
const NEXT_PAGE = /^(next( page)?|older( posts| entries)?|下一页|下一頁)\W*$/i
const BLOCKS = 'p, div, li, dt, dd, tr, pre, blockquote, figcaption, h1, h2, h3, h4, h5, h6'
const PASSAGE_END = '\u2029'
const SHORTEST_ARTICLE = 50

/** The articles that a feed or an HTML listing links to, and its next page. */
export function readListing(page: Page): { links: URL[]; next: URL | undefined } {
  const feed = asFeed(page.text)
  const { links, next, base } = feed ? feedAddresses(feed) : htmlAddresses(parse(page))
  const resolve = (address: Address): URL[] => {
    const url = address ? URL.parse(address, URL.parse(base ?? '', page.url) ?? page.url) : null
    if (!url || !/^https?:$/.test(url.protocol)) return []
    url.hash = ''
    return [url]
  }
  return { links: links.flatMap(resolve), next: resolve(next)[0] }
}

/** The page's main text, without its menus and footers. Undefined if it has next to none, or is mostly links. */
export function readArticle(page: Page): Article | undefined {
  if (!/html/i.test(page.contentType)) return undefined
  const document = parse(page)
  if (document.querySelector('meta[name=robots i][content*=noindex i]')) throw new OffLimits('it is marked noindex')
  const pageTitle = document.querySelector('title')?.textContent
  const article = new Readability(document, { serializer: (node) => node as Element }).parse()
  if (!article?.content) return undefined
  // `textContent` alone would glue the last word of each paragraph to the first of the next.
  for (const block of article.content.querySelectorAll(BLOCKS)) {
    block.before(PASSAGE_END)
    block.after(PASSAGE_END)
  }
  for (const gap of article.content.querySelectorAll('br, td, th')) gap.after(' ')
  const passages = (article.content.textContent ?? '').split(PASSAGE_END).map(plainText).filter(Boolean)
  const linked = [...article.content.querySelectorAll('a')].map(labelOf).join('').length
  const unlinked = passages.join('').length - linked
  if (unlinked < SHORTEST_ARTICLE || unlinked < linked) return undefined
  return { url: page.url.href, title: plainText(article.title || pageTitle || '') || page.url.pathname, passages }
}

/** One line that is safe to print: a terminal would obey the control characters in a page. */
export function plainText(text: string): string {
  return text.replace(/[\s\p{Control}\p{Noncharacter_Code_Point}\p{Surrogate}]+/gu, ' ').trim()
}

function labelOf(anchor: Element): string {
  return plainText(anchor.textContent ?? '')
}

function parse({ text }: Page): Document {
  // A browser supplies the tags that a page leaves out, and linkedom does not.
  return parseHTML(/<body[\s>]/i.test(text) ? text : `<html><body>${text}</body></html>`).document
}

function asFeed(text: string): AnyFeed | undefined {
  try {
    return parseFeed(text)
  } catch (error) {
    if (error instanceof DetectError) return undefined
    throw error
  }
}

function feedAddresses({ format, feed }: AnyFeed): Addresses {
  const find = (relation: string, links: { rel?: string; href?: string }[] = []) =>
    links.find(({ rel = 'alternate' }) => rel === relation)?.href
  switch (format) {
    case 'atom':
      return {
        links: (feed.entries ?? []).map(({ links }) => find('alternate', links)),
        next: find('next', feed.links),
      }
    case 'json':
      return { links: (feed.items ?? []).map(({ url }) => url), next: feed.next_url }
    default:
      return { links: (feed.items ?? []).map(({ link }) => link), next: find('next', feed.atom?.links) }
  }
}

function htmlAddresses(document: Document): Addresses {
  const anchors = [...document.querySelectorAll('a[href]')]
  const isNext = (anchor: Element) => anchor.matches('[rel~=next]') || NEXT_PAGE.test(labelOf(anchor))
  const isPageNumber = (anchor: Element) => /^\d{1,3}$/.test(labelOf(anchor))
  const isFurniture = (anchor: Element) =>
    anchor.closest(FURNITURE) || (anchor.closest('header, footer') && !anchor.closest('article, main'))
  const entries = anchors.filter((anchor) => !isNext(anchor) && !isPageNumber(anchor) && !isFurniture(anchor))
  const next = document.querySelector('[rel~=next][href]') ?? anchors.find(isNext)
  const href = (element?: Element | null) => element?.getAttribute('href')
  return { links: entries.map(href), next: href(next), base: href(document.querySelector('base')) }
}
