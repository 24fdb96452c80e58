import { readFile } from 'node:fs/promises'
import type { ApiRequest, ApiResponse } from '../protocol/message.js'
import type { Handler } from './bridge.js'
import type { PageSettings } from './page-settings.js'

export const PAGE_PATH = '/_ui'

/** The built chunks lie as deep as this file does. */
const FOLDER = new URL('../../dist/ui/', import.meta.url)
const FILES: ReadonlyMap<string, readonly [name: string, type: string]> = new Map([
  [PAGE_PATH, ['index.html', 'text/html']],
  [`${PAGE_PATH}/page.js`, ['page.js', 'text/javascript']],
  [`${PAGE_PATH}/page.css`, ['page.css', 'text/css']],
  [`${PAGE_PATH}/icon.svg`, ['icon.svg', 'image/svg+xml']],
])

const HEADERS = {
  'content-security-policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join('; '),
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cross-origin-opener-policy': 'same-origin',
  'cache-control': 'no-cache',
}

/** Adds the search page to a handler. The page calls the same API as any client, so the same rules of access hold. */
export function withPage(handle: Handler, settings: PageSettings): Handler {
  return (request) => {
    const { method, path, headers } = request
    if (method === 'GET' || method === 'HEAD') {
      if (path.startsWith(PAGE_PATH)) return pageOr(handle, request, settings)
      if (path === '/' && headers?.accept?.includes('text/html')) return Promise.resolve(redirect(`.${PAGE_PATH}`))
    }
    // A browser cannot send a GET with a body, which the console must. No other method can be asked for in this way.
    const isGet = method === 'POST' && headers?.['x-http-method-override'] === 'GET'
    return handle(isGet ? { ...request, method: 'GET' } : request)
  }
}

async function pageOr(handle: Handler, request: ApiRequest, settings: PageSettings): Promise<ApiResponse> {
  const [route] = request.path.split('?')
  if (route === `${PAGE_PATH}/`) return redirect(`..${PAGE_PATH}${request.path.slice(route.length)}`)
  if (route === `${PAGE_PATH}/settings.json`) return found('application/json', JSON.stringify(settings))
  const file = FILES.get(route)
  if (!file) return handle(request)
  const [name, type] = file
  return found(type, await readFile(new URL(name, FOLDER)))
}

function found(type: string, body: ApiResponse['body']): ApiResponse {
  return { status: 200, headers: { ...HEADERS, 'content-type': `${type}; charset=utf-8` }, body }
}

/** The location is relative, so that it holds under a reverse proxy's prefix. */
function redirect(location: string): ApiResponse {
  return { status: 302, headers: { location, vary: 'accept' }, body: '' }
}
