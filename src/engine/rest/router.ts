import type { Route } from './route.js'

/** What every route takes. */
const COMMON_PARAMETERS = ['pretty', 'human', 'error_trace', 'filter_path', 'format']
const BODY_STAND_INS = ['source', 'source_content_type']

/** One path of a route. */
export interface Endpoint {
  readonly route: Route
  /** The name of each part of the path that is a `{name}`, by place. */
  readonly names: readonly (string | undefined)[]
  readonly accepted: ReadonlySet<string>
}

class PathNode {
  readonly literals = new Map<string, PathNode>()
  variable: PathNode | undefined
  readonly byMethod = new Map<string, Endpoint>()
}

/** Finds the route for a method and a path. A literal part is tried before a `{name}`. */
export class Router {
  private readonly root = new PathNode()

  constructor(routes: readonly Route[]) {
    for (const route of routes) for (const path of route.paths) this.add(route, path)
  }

  find(method: string, parts: readonly string[]): Endpoint | undefined {
    return search(this.root, parts, 0, (node) => node.byMethod.get(method))
  }

  /** The methods that some route takes on this path. */
  methods(parts: readonly string[]): string[] {
    const methods = new Set<string>()
    search(this.root, parts, 0, (node) => {
      for (const method of node.byMethod.keys()) methods.add(method)
      return undefined
    })
    return [...methods]
  }

  private add(route: Route, pattern: string): void {
    const [methods, path] = pattern.split(' ')
    const parts = path.split('/').filter((part) => part !== '')
    const names = parts.map((part) => (part.startsWith('{') ? part.slice(1, -1) : undefined))
    let node = this.root
    for (const [place, part] of parts.entries()) {
      const child = (names[place] ? node.variable : node.literals.get(part)) ?? new PathNode()
      if (names[place]) node.variable = child
      else node.literals.set(part, child)
      node = child
    }
    // As in Elasticsearch, a part of any of the route's paths may come in the query string instead.
    const allNames = route.paths.flatMap((other) => [...other.matchAll(/\{(\w+)\}/g)].map((match) => match[1]))
    const accepted = new Set([...COMMON_PARAMETERS, ...allNames, ...(route.parameters ?? [])])
    if (route.sourceParameter) for (const name of BODY_STAND_INS) accepted.add(name)
    for (const method of methods.split(',')) {
      if (node.byMethod.has(method)) throw new Error(`Two routes have ${method} ${path}`)
      node.byMethod.set(method, { route, names, accepted })
    }
  }
}

function search(
  node: PathNode | undefined,
  parts: readonly string[],
  place: number,
  choose: (node: PathNode) => Endpoint | undefined,
): Endpoint | undefined {
  if (!node) return undefined
  if (place === parts.length) return choose(node)
  const part = parts[place]
  if (part === '') return undefined
  return search(node.literals.get(part), parts, place + 1, choose) ?? search(node.variable, parts, place + 1, choose)
}
