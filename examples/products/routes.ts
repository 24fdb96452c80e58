import { readFileSync } from 'node:fs'
import { type Context, Hono } from 'hono'
import { HTTPException } from 'hono/http-exception'
import { z } from 'zod'
import { check, readInput, wholeNumber } from '../plumbing/input.js'
import { type App, createApp, toHttpError } from '../plumbing/server.js'
import { criteria } from './criteria.js'
import { errorPage, type Form, productPage, searchPage } from './pages.js'
import { MOST_STOCK, type Shop, StockError } from './shop.js'

const STYLE = readFileSync(new URL('style.css', import.meta.url), 'utf8')
const PRODUCT = '/products/:id{[\\w-]{1,100}}'

export function shopRoutes(shop: Shop): App {
  return createApp().route('/api', api(shop)).route('/', pages(shop))
}

function api(shop: Shop): App {
  const app: App = new Hono()

  app.get('/products', async (context) => context.json(await shop.search(check(criteria, formOf(context)))))

  app.get(PRODUCT, async (context) => {
    const { product, similar } = (await shop.find(context.req.param('id'))) ?? productNotFound()
    return context.json({ ...product, similar })
  })

  app.post(`${PRODUCT}/stock`, async (context) => {
    const { change } = await readInput(context, z.object({ change: wholeNumber(-MOST_STOCK, MOST_STOCK) }))
    try {
      return context.json({ stock: (await shop.changeStock(context.req.param('id'), change)) ?? productNotFound() })
    } catch (error) {
      throw error instanceof StockError ? new HTTPException(409, { message: error.message }) : error
    }
  })

  return app
}

function pages(shop: Shop): App {
  const app: App = new Hono()

  app.get('/', async (context) => {
    const form = formOf(context)
    return context.html(searchPage(form, await shop.search(check(criteria, form))))
  })

  app.get(PRODUCT, async (context) => {
    const { product, similar } = (await shop.find(context.req.param('id'))) ?? productNotFound()
    return context.html(productPage(product, similar))
  })

  app.get('/style.css', (context) => context.body(STYLE, 200, { 'content-type': 'text/css; charset=utf-8' }))

  return app.onError((error, context) => {
    const { status, message } = toHttpError(error)
    return context.html(errorPage(message), status)
  })
}

/** A browser sends a form's empty fields too. */
function formOf(context: Context): Form {
  return Object.fromEntries(Object.entries(context.req.query()).filter(([, value]) => value.trim() !== ''))
}

function productNotFound(): never {
  throw new HTTPException(404, { message: 'product not found' })
}
