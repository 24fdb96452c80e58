import { execFile } from 'node:child_process'
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import type { Page } from 'playwright-core'
import { afterAll, beforeAll, expect, inject, onTestFinished, test } from 'vitest'
import { scratchFolder, startServe } from '../support/command.js'
import { stubServer } from '../support/stub-server.js'
import { expectAccessible, PATIENCE_MS, useChromium } from '../ui/browser.js'
import { HOSTILE, productsCsv } from '../ui/shop.js'

const ROOT = join(import.meta.dirname, '../..')
const PHONE = { viewport: { width: 340, height: 700 }, hasTouch: true, isMobile: true }
const run = promisify(execFile)
const folder = scratchFolder()
const open = useChromium()
let shop: Awaited<ReturnType<typeof startServe>>

beforeAll(async () => {
  writeFileSync(join(folder, 'page-products.csv'), productsCsv())
  shop = await startServe(['page-products.csv', '--id', 'sku', '--at', 'memory:'], folder)
})
afterAll(() => shop.stop())

async function serve(args: string[], env = {}) {
  const server = await startServe(args, folder, env)
  onTestFinished(async () => void (await server.stop()))
  return server
}

const eventually = (read) => expect.poll(read, { timeout: PATIENCE_MS, interval: 20 })
const textOf = (page: Page, selector: string) => eventually(() => page.locator(selector).first().textContent())
const expectTotal = (page: Page, total: string) => textOf(page, '.toolbar strong').toBe(total)
const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true })
const link = (page: Page, name: string) => page.getByRole('link', { name, exact: true })

async function sendInConsole(page: Page, request: string) {
  await page.getByLabel('Request').fill(request)
  await Promise.all([page.waitForResponse(() => true), page.keyboard.press('Control+Enter')])
}

test('a file becomes a search site, whose state is in the address', async () => {
  expect(shop.output.stdout).toContain(`  ${shop.url}/_ui\n`)
  const page = await open(shop.url)
  await expectTotal(page, '60 results')
  await link(page, 'Next page').click()
  await textOf(page, '.hit a:focus').toBe('Wireless Laptop 20')

  await page.getByRole('searchbox').pressSequentially('wireles')
  await expectTotal(page, '30 results')
  await page.getByRole('searchbox').fill('wirelses')
  await textOf(page, '.remark').toBe('Including close spellings of wirelses.')
  await textOf(page, '.hit mark').toBe('Wireless')
  await page.getByRole('checkbox', { name: 'Outdoors 12' }).check()
  await page.getByRole('checkbox', { name: 'Kitchen 6' }).check()
  await expectTotal(page, '18 results')
  await page.getByLabel('Price to').fill('100.5')
  await page.keyboard.press('Enter')
  await page.getByLabel('Released from').fill('2024-02-01')
  await page.getByLabel('Sort by').selectOption('price:desc')
  await expectTotal(page, '5 results')
  expect(new URL(page.url()).search).toBe(
    '?index=page-products&q=wirelses&is.category=Outdoors&is.category=Kitchen&range.price=..100.5&range.released=2024-02-01..&sort=price%3Adesc',
  )
  await page.reload()
  await textOf(page, '.hit').toMatch(/^Wireless Backpack 18.*Price100\.5$/)
  await expectAccessible(page)

  await page.goBack()
  await page.goBack()
  await expectTotal(page, '6 results')
  await link(page, 'Clear all').click()
  await expectTotal(page, '30 results')
  await page.getByTitle('10 to under 20: 1 result').click()
  await expectTotal(page, '1 result')
  await page.getByLabel('Add a filter').selectOption('sku')
  await page.getByRole('checkbox', { name: 'SK-100' }).check()
  await link(page, 'Remove SKU from the filters').click()
  expect(page.url()).toMatch(/q=wirelses&range.price=10..%3C20$/)
})

test('it works by keyboard', async () => {
  const page = await open(`${shop.url}/_ui`)
  await expectTotal(page, '60 results')
  await page.keyboard.type('kettle 7')
  await expectTotal(page, '1 result')
  for (const key of ['ArrowDown', 'Enter']) await page.keyboard.press(key)
  await textOf(page, 'dialog .source').toContain('SK-107')
  await page.keyboard.press('Escape')
  await textOf(page, 'a:focus').toBe('Compact Kettle 7')
  for (const key of ['/', 'Backspace']) await page.keyboard.press(key)
  await expectTotal(page, '60 results')

  const upperEnd = page.getByRole('slider', { name: 'Upper end of Price' })
  await upperEnd.press('ArrowLeft')
  await expectTotal(page, '58 results')
  await page.getByRole('slider', { name: 'Lower end of Price' }).press('End')
  await expectTotal(page, '2 results')
  await upperEnd.press('Home')
  expect(await upperEnd.inputValue()).toBe('29')
})

test('markup in a document stays text', async () => {
  const page = await open(`${shop.url}/_ui?q=gadget`, { colorScheme: 'dark' })
  await textOf(page, '.hit p').toBe(`Gadget ${HOSTILE}`)
  expect(await page.locator('.hit mark').allTextContents()).toEqual(['Gadget'])
  await expectAccessible(page)
  await page.locator('.hit a').click()
  await textOf(page, '.source').toContain(HOSTILE)
  await expectAccessible(page)
  expect(await page.locator('main img, main em').count()).toBe(0)
})

test('a slow reply never overwrites a newer one, and a failure can be retried', async () => {
  const page = await open(`${shop.url}/_ui`)
  await expectTotal(page, '60 results')
  // The slow reply arrives even though it is called off, as one that was already on its way would.
  await page.evaluate(`{
    const send = fetch
    window.fetch = async (url, options) => {
      if (!options.body?.includes('kettle')) return send(url, options)
      const reply = await send(url, { ...options, signal: undefined })
      await new Promise((release) => { window.release = release })
      return reply
    }
  }`)
  await page.getByRole('searchbox').fill('kettle')
  await eventually(() => page.evaluate('"release" in window')).toBe(true)
  expect(await page.locator('[aria-busy=true]').count()).toBe(1)
  await page.getByRole('searchbox').fill('compact')
  await expectTotal(page, '30 results')
  await page.evaluate('release(), new Promise((resume) => setTimeout(resume, 200))')
  expect(await page.locator('[aria-busy=false] .toolbar strong').allTextContents()).toEqual(['30 results'])

  await page.route('**/_search', (route) => route.abort(), { times: 1 })
  await page.getByRole('searchbox').fill('qqqqqq')
  await textOf(page, '[role=alert] h2').toBe('The server cannot be reached')
  await expectAccessible(page)
  await button(page, 'Try again').click()
  await textOf(page, '.notice h2').toBe('Nothing matches “qqqqqq”')
})

test('on a phone, the filters are in a panel', async () => {
  const page = await open(`${shop.url}/_ui`, PHONE)
  await button(page, 'Switch between light and dark').tap()
  await button(page, 'Filters').tap()
  await button(page, 'Show more').tap()
  await page.getByRole('checkbox', { name: 'Brand H' }).tap()
  await expectAccessible(page)
  await button(page, 'Show 7 results').tap()
  await page.reload()
  await expectTotal(page, '7 results')
  expect(await page.evaluate('getComputedStyle(document.body).backgroundColor')).toBe('rgb(17, 20, 19)')
  await expectAccessible(page)
})

test('the TypeScript and the curl run, and give the results on show', async () => {
  const env = { ...process.env, LIMBER_API_KEY: "the key's $text" }
  const { url } = await serve(['page-products.csv', '--id', 'sku', '--index', "it's-$(a)", '--at', 'memory:'], env)
  const query = new URLSearchParams({
    q: HOSTILE,
    'is.brand': HOSTILE.slice(0, 70).trim(),
    'range.price': '1..9223372036854775807',
  })
  const page = await open(`${url}/_ui?${query}`, {
    httpCredentials: { username: 'apikey', password: env.LIMBER_API_KEY },
    permissions: ['clipboard-read', 'clipboard-write'],
  })
  await expectTotal(page, '1 result')
  await link(page, 'Request').click()
  await expectAccessible(page)
  const copied = async (language: string) => {
    await button(page, language).click()
    await page.getByRole('button', { name: /^Cop/ }).click()
    return page.evaluate<string>('navigator.clipboard.readText()')
  }
  writeFileSync(join(folder, 'search.mts'), await copied('TypeScript'))
  mkdirSync(join(folder, 'node_modules'))
  symlinkSync(ROOT, join(folder, 'node_modules/limber-search'))
  const types = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules/@types'), '--skipLibCheck']
  await run(join(ROOT, 'node_modules/.bin/tsc'), ['--strict', '--module', 'nodenext', ...types, 'search.mts'], {
    cwd: folder,
  })
  expect((await run(process.execPath, ['search.mjs'], { cwd: folder, env })).stdout).toMatch(
    /value: 1,.*_id: 'SK-100'/s,
  )
  const { stdout } = await run('sh', ['-c', await copied('curl')], { env })
  expect(JSON.parse(stdout).hits.hits).toMatchObject([{ _id: 'SK-100' }])

  await link(page, 'Open in the console').click()
  await button(page, 'Send').click()
  await textOf(page, '.console pre').toContain('"_id": "SK-100"')
})

test('with no index it says how to load one, and the console can make one', async () => {
  const { url } = await serve(['--at', 'memory:'])
  const write = 'PUT /notes/_doc/a%2Fb?refresh\n{"serial": 9223372036854775807, "title": "北京"}'
  const page = await open(`${url}/_ui?view=console#${new URLSearchParams({ request: write })}`)
  await link(page, 'Search').click()
  await textOf(page, '.notice pre').toBe(`limber import products.csv --at ${url}`)
  await link(page, 'Console').click()
  await button(page, 'Send').click()
  await textOf(page, '.pane .tag').toBe('201')
  await sendInConsole(page, 'GET /notes/_doc/2\n{"title": "not a write"}')
  await textOf(page, '.pane .tag').toMatch(/^4/)
  await expectAccessible(page)

  await link(page, 'Indices').click()
  await textOf(page, '.index-row p').toMatch(/^1 document\b/)
  await button(page, 'Mapping of notes').click()
  await textOf(page, 'tbody tr').toBe('seriallong')
  await expectAccessible(page)
  await link(page, 'notes').click()
  await link(page, '北京').click()
  await textOf(page, '.source dd').toBe('9223372036854775807')
  await page.goto(`${url}/_ui?index=absent`)
  await textOf(page, '[role=alert] h2').toBe('There is no such index')
})

test.each(['elasticsearch', 'opensearch'] as const)('over %s, read-only and behind a password', async (backend) => {
  const cluster = inject(backend)
  onTestFinished(async () => void (await fetch(`${cluster}/page-products`, { method: 'DELETE' })))
  const at = cluster.replace('//', '//owner:cluster-secret@')
  const { url, output } = await serve(['page-products.csv', '--at', at, '--read-only'], { LIMBER_PASSWORD: 'word' })
  const page = await open(`${url}/_ui?q=laptap&is.category=Computers&code=curl`, {
    httpCredentials: { username: 'elastic', password: 'word' },
  })
  await expectTotal(page, '12 results')
  await textOf(page, '.hit mark').toBe('Laptop')
  expect(output.stdout + (await page.content())).not.toContain('cluster-secret')
  await link(page, 'Open in the console').click()
  await sendInConsole(page, 'DELETE /page-products')
  await textOf(page, '.console pre').toContain('The server is read-only')
  await link(page, 'Indices').click()
  await eventually(() => page.locator('.index-row', { hasText: 'page-products' }).textContent()).toContain(
    '60 documents',
  )
})

test('a page on another origin can neither write through the server nor frame it', async () => {
  const other = await stubServer((response) => void response.writeHead(200, { 'content-type': 'text/html' }).end())
  const page = await (await open(`${shop.url}/_ui`)).context().newPage()
  await page.goto(other.url)
  const json = { 'content-type': 'application/json' }
  const attempts = [
    ['/page-products/_close', { method: 'POST', mode: 'no-cors' }],
    ['/page-products/_doc?refresh', { method: 'POST', mode: 'no-cors', headers: json, body: '{}' }],
    ['/page-products/_doc?refresh', { method: 'POST', headers: json, body: '{}' }],
    ['/page-products', { method: 'DELETE' }],
  ]
  for (const [path, options] of attempts)
    await page.evaluate(([url, options]) => fetch(url, options).then(String, String), [shop.url + path, options])
  expect(await (await fetch(`${shop.url}/page-products/_count`)).json()).toMatchObject({ count: 60 })

  const refusal = page.waitForEvent('requestfailed')
  await page.setContent(`<iframe src="${shop.url}/_ui"></iframe>`)
  expect((await refusal).failure()?.errorText).toBe('net::ERR_BLOCKED_BY_RESPONSE')
})
