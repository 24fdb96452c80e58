import { UsageError } from '../../protocol/errors.js'
import { known } from '../known-options.js'
import { type CallOptions, normalised, pathPart, type QueryParameters, type Requester } from '../requester.js'
import { ENDPOINTS } from './endpoints.generated.js'
import type { TypedApi } from './typed-api.js'

export interface EndpointDefinition {
  /** Names its spans. */
  readonly name: string
  /**
   * Such as `GET /_cat/example/{name}`. Of several, a call takes the one that uses the most of its parameters. The
   * parameters that no route names go in the query string.
   */
  readonly routes: string | readonly string[]
  /** True lets a write be resent when it may already have been applied. */
  readonly repeatable?: boolean
}

interface Route {
  readonly method: string
  readonly path: string
  readonly parts: readonly string[]
}

type Parameters = Readonly<Record<string, unknown>>
type Call = (parameters?: Parameters, options?: CallOptions & { raw?: boolean }) => Promise<unknown>

const PART = /\{(\w+)\}/g

export function bindEndpoint(requester: Requester, { name, routes: spelt, repeatable }: EndpointDefinition): Call {
  let routes: Route[] | undefined
  return async (parameters = {}, options = {}) => {
    known('This call', options)
    routes ??= [spelt]
      .flat()
      .map(parseRoute)
      .sort((one, other) => other.parts.length - one.parts.length)
    const route = chooseRoute(name, routes, parameters)
    const { body, ...rest } = parameters
    const query = Object.fromEntries(
      Object.entries(rest).filter(([key]) => !route.parts.includes(key)),
    ) as QueryParameters
    const path = route.path.replace(PART, (_, part: string) => pathPart(part, parameters[part]))
    const request = { method: route.method, path, query, body, endpoint: name, repeatable }
    if (options.raw) return requester.raw(request, options)
    return route.method === 'HEAD' ? requester.exists(request, options) : requester.call(request, options)
  }
}

function parseRoute(route: string): Route {
  const [method, path] = route.split(' ')
  return { ...normalised({ method, path }), parts: Array.from(path.matchAll(PART), ([, part]) => part) }
}

function chooseRoute(name: string, routes: readonly Route[], parameters: Parameters): Route {
  const isGiven = (part: string): boolean => parameters[part] !== undefined
  const given = [...new Set(routes.flatMap(({ parts }) => parts))].filter(isGiven)
  const fitting = routes.filter(({ parts }) => given.every((part) => parts.includes(part)))
  const route = fitting.find(({ parts }) => parts.every(isGiven))
  if (route) return route
  const missing = fitting.at(-1)?.parts.filter((part) => !isGiven(part))
  throw new UsageError(
    missing ? `${name} needs ${missing.join(' and ')}.` : `${name} cannot take ${given.join(' with ')}.`,
  )
}

export function buildApi(requester: Requester): TypedApi {
  const api: Record<string, Call | Record<string, Call>> = {}
  for (const line of ENDPOINTS.split('\n')) {
    const [name, ...routes] = line.split('|')
    const [first, second] = name.replace(/([a-z])_([a-z])/g, (_, last, next) => last + next.toUpperCase()).split('.')
    // Only the newest Elasticsearch takes a POST for any table of `_cat`.
    const portable = first === 'cat' ? routes.map((route) => route.replace(/^POST/, 'GET')) : routes
    const call = bindEndpoint(requester, { name, routes: portable })
    api[first] = second === undefined ? call : Object.assign(api[first] ?? {}, { [second]: call })
  }
  return api as unknown as TypedApi
}
