import { generateRssFeed } from 'feedsmith'
import { html } from 'hono/html'
import { type App, createApp } from '../plumbing/server.js'
import posts from './sample-posts.json' with { type: 'json' }

const POSTS_PER_PAGE = 4

/** A small blog to crawl: a listing in pages, a feed, and a draft that its robots.txt keeps crawlers from. */
export function sampleSite(): App {
  const app = createApp()

  app.get('/robots.txt', (context) => context.text('User-agent: *\nDisallow: /drafts/\n'))

  app.get('/', (context) => {
    const number = Number(context.req.query('page') ?? 1)
    const end = number * POSTS_PER_PAGE
    const links = posts
      .slice(end - POSTS_PER_PAGE, end)
      .map(({ path, title }) => html`<li><a href="${path}">${title}</a>`)
    const older = end < posts.length && html`<a rel="next" href="/?page=${number + 1}">Older posts</a>`
    return context.html(layout('The Slow Kitchen', html`<ul>${links}</ul>${older}`))
  })

  app.get('/feed.xml', (context) => {
    const items = posts.map(({ path, title }) => ({ title, link: new URL(path, context.req.url).href }))
    const feed = generateRssFeed({ title: 'The Slow Kitchen', description: 'Notes on food and drink', items })
    return context.body(feed, 200, { 'content-type': 'application/rss+xml' })
  })

  for (const { path, title, paragraphs } of posts) {
    const article = html`<article>${paragraphs.map((paragraph) => html`<p>${paragraph}</p>`)}</article>`
    app.get(path, (context) => context.html(layout(title, article)))
  }

  return app
}

function layout(title: string, content: ReturnType<typeof html>) {
  return html`<!doctype html>
    <html>
      <head><meta charset="utf-8"><title>${title}</title></head>
      <body>
        <nav><a href="/">Home</a> <a href="/feed.xml">Feed</a></nav>
        <main><h1>${title}</h1>${content}</main>
        <footer>Subscribe to our newsletter.</footer>
      </body>
    </html>`
}
