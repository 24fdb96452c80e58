import { setTimeout as sleep } from 'node:timers/promises'
import { Hono } from 'hono'
import iconv from 'iconv-lite'
import { connect } from 'limber-search'
import { describe, expect, onTestFinished, test } from 'vitest'
import { listen } from '../plumbing/server.js'
import { articlesSuite } from './articles.suite.js'
import { crawl } from './crawl.js'
import { Library, markMatches } from './library.js'
import { sampleSite } from './sample-site.js'

describe('articles, on the embedded engine', () => articlesSuite(() => ({})))

const FILLER = '<p>Here are enough words, in a sentence or two, for the page to count as an article.</p>'
const page = (body: string, head = '') => `<html><head><title>A page</title>${head}</head><body>${body}</body></html>`
const links = (...paths: string[]) => page(paths.map((path) => `<a href="${path}">Read</a>`).join(''))

/** Serves these pages, or else the sample site, and records what is asked for. */
async function serveSite(pages = {}) {
  const requests: string[] = []
  const app = new Hono().use((context, next) => {
    requests.push(context.req.path)
    return next()
  })
  for (const [path, reply] of Object.entries(pages)) {
    app.get(path, typeof reply === 'string' ? (context) => context.html(reply) : reply)
  }
  const { url, close } = await listen(app.route('/', sampleSite()), { host: '127.0.0.1', port: 0 })
  onTestFinished(() => void close())
  return { url, requests }
}

async function openCrawler() {
  const client = await connect('memory:')
  onTestFinished(() => client.close())
  const library = await Library.open(client)
  async function run(url: string, options = {}) {
    const outcomes = {}
    const report = (outcome, link, detail) => {
      outcomes[link.pathname] = /added|known/.test(outcome) ? outcome : `${outcome}: ${detail}`
    }
    await crawl(new URL(url), library, {
      pages: 5,
      workers: 3,
      signal: new AbortController().signal,
      report,
      ...options,
    })
    return outcomes
  }
  const passages = async (phrase: string) =>
    (await library.search(phrase)).flatMap((match) => match.passages.map((text) => markMatches(text, '[', ']')))
  return { run, passages }
}

test('it walks as many pages as asked, and never fetches what it has or what robots.txt forbids', async () => {
  const [site, { run, passages }] = [await serveSite(), await openCrawler()]
  expect(Object.values(await run(site.url, { pages: 1 }))).toEqual(['added', 'added', 'added', 'added'])
  site.requests.length = 0
  await run(`${site.url}/feed.xml`)
  expect(site.requests.sort()).toEqual([
    '/feed.xml',
    '/posts/knives',
    '/posts/pasta',
    '/posts/tea-types',
    '/robots.txt',
  ])
  expect(await passages('marmalade')).toEqual([])
  expect(await passages('newsletter')).toEqual([])
})

test('the words of a search may stand apart, but all must be there', async () => {
  const { run, passages } = await openCrawler()
  await run((await serveSite()).url)
  expect(await passages('stone knife')).toEqual([expect.stringMatching(/dull \[knife\].*a \[stone\]/)])
  expect(await passages('绿茶温度')).toEqual([])
  expect(await passages('绿茶发酵')).toEqual([expect.stringMatching(/^\[绿茶\]不\[发酵\]/)])
})

test('of a listing it takes the entries, and not the menus, the tags or other listings', async () => {
  const site = await serveSite({
    '/list': page(
      `<header><a href="/about">About</a></header>
      <article><header><a href="pasta">Pasta</a> <a rel="tag" href="/tag">Food</a></header></article>
      <a href="/archive">Archive</a> <a href="/second">2</a> <a href="/second">下一页 »</a>`,
      '<base href="/posts/">',
    ),
    '/archive': page(`<p>Read <a href="/posts/pasta">a post with a fairly long title</a></p>`.repeat(15)),
    '/second': links('/posts/knives'),
  })
  expect(await (await openCrawler()).run(`${site.url}/list`)).toEqual({
    '/posts/pasta': 'added',
    '/archive': 'skipped: not an article',
    '/posts/knives': 'added',
  })
})

test('it follows the pages of Atom and JSON feeds, and ends where they loop', async () => {
  const site = await serveSite({
    '/atom': `<feed xmlns="http://www.w3.org/2005/Atom"><title>T</title><link rel="next" href="/json"/>
      <entry><id>1</id><link rel="edit" href="/edit"/><link href="/posts/pasta"/></entry></feed>`,
    '/json': JSON.stringify({
      version: 'https://jsonfeed.org/version/1.1',
      title: 'T',
      next_url: '/atom',
      items: [{ id: '2', url: '/posts/knives' }],
    }),
  })
  await (await openCrawler()).run(`${site.url}/atom`)
  expect(site.requests).toEqual(['/robots.txt', '/atom', '/posts/pasta', '/json', '/posts/knives'])
})

test('links and redirects keep to the site and its robots.txt, and one failure stops nothing else', async () => {
  const other = await serveSite()
  const redirect = (to: string) => (context) => context.redirect(to)
  const site = await serveSite({
    '/list': links(`${other.url}/x`, 'mailto:a', '/out', '/in', '/loop', '/gone', '/shy', '/big', '/moved#top'),
    '/out': redirect(other.url),
    '/in': redirect('/drafts/marmalade'),
    '/loop': redirect('/loop'),
    '/shy': page(FILLER, '<meta name="ROBOTS" content="NoIndex">'),
    '/big': page(FILLER.repeat(60_000)),
    '/moved': redirect('/posts/pasta'),
  })
  const { run } = await openCrawler()
  expect(await run(`${site.url}/list`)).toEqual({
    '/x': `skipped: ${other.url} is another site`,
    '/out': `skipped: ${other.url} is another site`,
    '/in': 'skipped: robots.txt forbids /drafts/marmalade',
    '/loop': `failed: ${site.url}/loop redirects more than 5 times`,
    '/gone': `failed: ${site.url}/gone answered with status 404`,
    '/shy': 'skipped: it is marked noindex',
    '/big': 'skipped: it has more than 5000000 bytes',
    '/moved': 'added',
  })
  expect(await run(`${site.url}/list`)).toMatchObject({ '/moved': 'known' })
  expect(site.requests.filter((path) => /posts|drafts/.test(path))).toEqual(['/posts/pasta'])
  expect(other.requests).toEqual([])
})

test('a missing robots.txt allows everything, and a failing one nothing', async () => {
  const { run } = await openCrawler()
  const missing = await serveSite({ '/robots.txt': (context) => context.text('', 404) })
  expect(await run(missing.url)).toMatchObject({ '/drafts/marmalade': 'added' })
  const failing = await serveSite({ '/robots.txt': (context) => context.text('', 503) })
  await expect(run(failing.url)).rejects.toThrow('robots.txt is unreadable')
  expect(failing.requests).toEqual(['/robots.txt'])
})

test('an interrupt ends the wait of a Crawl-delay', async () => {
  const site = await serveSite({ '/robots.txt': 'User-agent: limber-articles\nCrawl-delay: 600' })
  await expect((await openCrawler()).run(site.url, { signal: AbortSignal.timeout(300) })).rejects.toThrow('abort')
  expect(site.requests).not.toContain('/')
})

test('the workers fetch side by side, and no more of them than asked', async () => {
  let [open, most] = [0, 0]
  const site = await serveSite({
    '/list': links('/slow/a', '/slow/b', '/slow/c', '/slow/d'),
    '/slow/*': async (context) => {
      most = Math.max(most, ++open)
      do await sleep(20)
      while (most < 2)
      open--
      return context.html(page(FILLER))
    },
  })
  await (await openCrawler()).run(`${site.url}/list`, { workers: 2 })
  expect(most).toBe(2)
})

test('text is decoded, split by paragraph, and cleared of terminal codes', async () => {
  const chinese = page(`${FILLER}<p>春眠不觉晓</p>`, '<meta charset="gb2312">')
  const site = await serveSite({
    '/list': links('/gbk', '/bare'),
    '/gbk': (context) => context.body(iconv.encode(chinese, 'gbk'), 200, { 'content-type': 'text/html' }),
    '/bare': `${FILLER}<p>first<br>half</p><p>second \x1b[2J&lt;b&gt;\ufdd0 🍵</p>`,
  })
  const { run, passages } = await openCrawler()
  await run(`${site.url}/list`)
  expect(await passages('不觉')).toEqual(['春眠[不觉]晓'])
  expect(await passages('half')).toEqual(['first [half]'])
  expect(await passages('second')).toEqual(['[second] [2J<b> 🍵'])
  expect(await passages('?!')).toEqual([])
})
