import type { Step } from './server.js'
import type { World } from './world.js'

/** Some indices, and a way to draw requests to them. All that it makes has a name that begins with `world.index`. */
export interface Scenario {
  readonly setUp: Step[]
  draw(): Step
  /** For what is not an index. */
  readonly tearDown?: Step[]
  /** The mappings of the fields, by name, for a report. */
  readonly mappings?: Record<string, unknown>
}

export type Draw = (world: World) => Step

/** Draws the options of one type of query. `inner` draws a query to put inside it. */
export type DrawQuery = (world: World, inner: () => object) => object

/** `?a=1&b=2`, or nothing. */
export function queryText(parameters: Record<string, unknown>): string {
  const pairs = Object.entries(parameters).map(([name, value]) => `${name}=${encodeURIComponent(String(value))}`)
  return pairs.length > 0 ? `?${pairs.join('&')}` : ''
}
