// The `html` tag escapes every value that is put into it, so what shoppers type, and what products say, stays text.
import { html } from 'hono/html'
import type { Listing, Results } from './shop.js'

export type Form = Record<string, string>
type Html = ReturnType<typeof html>

const ORDERS = { relevance: 'Best match', price_asc: 'Lowest price', price_desc: 'Highest price' }
const FEW_LEFT = 5
const dollars = new Intl.NumberFormat('en-US', { style: 'currency', currency: 'USD' })

export function searchPage(form: Form, { total, products, categories, next }: Results): Html {
  const count = `${total || 'No'} ${total === 1 ? 'product' : 'products'}`
  return layout(
    form.q ?? 'All products',
    form,
    html`<div class="columns">
      <aside>${facets(form, categories)}${filters(form)}</aside>
      <section>
        <h1>${count}${form.q && html` for <q>${form.q}</q>`}${form.category && ` in ${form.category}`}</h1>
        ${total > 0 ? cards(products) : html`<p>Try fewer words or a wider price range, or <a href="/">see everything</a>.</p>`}
        <nav class="pages" aria-label="Pages">
          ${form.cursor && html`<a href="${linkTo(form, {})}">Back to the first page</a>`}
          ${next && html`<a class="button" rel="next" href="${linkTo(form, { cursor: next })}">Next page</a>`}
        </nav>
      </section>
    </div>`,
  )
}

export function productPage(product: Listing, similar: Listing[]): Html {
  return layout(
    product.title,
    {},
    html`<article class="card detail">
      <a class="category" href="${linkTo({}, { category: product.category })}">${product.category}</a>
      <h1>${product.title}</h1>
      <p>${product.description}</p>
      ${offer(product)}
    </article>
    <h2>Similar products</h2>
    ${cards(similar)}`,
  )
}

export function errorPage(message: string): Html {
  return layout('Sorry', {}, html`<h1>Sorry: ${message}</h1><p><a href="/">See all products</a></p>`)
}

function layout(title: string, form: Form, content: Html): Html {
  return html`<!doctype html>
    <html lang="en">
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>${title} · Corner Shop</title>
      <link rel="stylesheet" href="/style.css">
      <header>
        <a class="brand" href="/">Corner Shop</a>
        <form id="search" action="/" role="search">
          <input type="search" name="q" value="${form.q}" maxlength="100" aria-label="Search" placeholder="Try “laptap” or “wireless mousse”">
          <button class="button">Search</button>
        </form>
      </header>
      <main>${content}</main>
    </html>`
}

function facets(form: Form, categories: Results['categories']): Html {
  const facet = (label: string, category: string | undefined, count: number) =>
    html`<a href="${linkTo(form, { category })}" aria-current="${String(form.category === category)}">
      ${label} <span>${count}</span>
    </a>`
  const total = categories.reduce((sum, { count }) => sum + count, 0)
  return html`<nav class="facets" aria-label="Categories">
    ${facet('All', undefined, total)}${categories.map(({ name, count }) => facet(name, name, count))}
  </nav>`
}

/** These fields belong to the form in the header, so either button sends them all. */
function filters(form: Form): Html {
  const price = (label: string, name: string) =>
    html`<label>${label} <input form="search" type="number" name="${name}" value="${form[name]}" min="0" step="0.01"></label>`
  const orders = Object.entries(ORDERS).map(
    ([value, label]) => html`<option value="${value}" ${value === form.sort && 'selected'}>${label}</option>`,
  )
  return html`<div class="filters">
    <input form="search" type="hidden" name="category" value="${form.category}">
    ${price('From $', 'min_price')}${price('To $', 'max_price')}
    <label>Order <select form="search" name="sort">${orders}</select></label>
    <button form="search">Apply</button>
  </div>`
}

function cards(products: Listing[]): Html {
  const card = (product: Listing) =>
    html`<li class="card">
      <span class="category">${product.category}</span>
      <a class="title" href="/products/${encodeURIComponent(product.id)}">${product.title}</a>
      <p>${product.description}</p>
      ${offer(product)}
    </li>`
  return html`<ul class="cards">${products.map(card)}</ul>`
}

function offer({ price, stock }: Listing): Html {
  const availability = stock === 0 ? 'Sold out' : stock <= FEW_LEFT ? `Only ${stock} left` : `${stock} in stock`
  return html`<div class="offer">
    <b>${dollars.format(price)}</b> <span class="${stock <= FEW_LEFT && 'scarce'}">${availability}</span>
  </div>`
}

/** The same search with some changes. A cursor belongs to one search, so it is dropped unless it is the change. */
function linkTo(form: Form, changes: Partial<Form>): string {
  const parameters = new URLSearchParams()
  for (const [name, value] of Object.entries({ ...form, cursor: undefined, ...changes })) {
    if (value) parameters.set(name, value)
  }
  return `/?${parameters}`
}
