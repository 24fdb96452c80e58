import type { ApiRequest } from '../../protocol/message.js'
import { pointInTimeRoutes } from './point-in-time-routes.js'
import { splitPath } from './request-target.js'
import { Router } from './router.js'
import { routes } from './routes.js'
import { scrollRoutes } from './scroll-routes.js'

let router: Router | undefined

/**
 * Whether a request is sure to change nothing that is stored. The route decides and not the look of the path, as
 * `POST /books/_doc/_search` writes a document. A route that can also be called with GET only reads.
 */
export function onlyReads({ method, path }: ApiRequest): boolean {
  if (method === 'GET' || method === 'HEAD' || method === 'OPTIONS') return true
  router ??= new Router(routes)
  const route = router.find(method, splitPath(path.split('?')[0]))?.route
  if (!route) return false
  if (pointInTimeRoutes.includes(route) || scrollRoutes.includes(route)) return true
  return route.paths.every((pattern) => pattern.startsWith('GET,POST '))
}
