import type { Transport } from './transport.js'

/** What one node has been asked, and how it answered, since the client connected. */
export interface NodeMetrics {
  readonly origin: string
  /** False from a failure until the node next answers. */
  readonly alive: boolean
  /** Attempts, so a retried call counts more than once. */
  readonly requests: number
  readonly inFlight: number
  /** Attempts that got no reply. */
  readonly failures: number
  /** Replies, by status. */
  readonly responses: Readonly<Record<number, number>>
  /** The time that all attempts took together. */
  readonly milliseconds: number
}

const FIRST_REST_MS = 1000
const LONGEST_REST_MS = 60_000

export class ServerNode {
  readonly counts = { requests: 0, inFlight: 0, failures: 0, responses: {} as Record<number, number>, milliseconds: 0 }
  /** When a node that failed may be tried again, by `performance.now()`. Zero while it is alive. */
  restsUntil = 0
  private strikes = 0
  readonly #headers: Readonly<Record<string, string>>

  constructor(
    readonly origin: string,
    readonly transport: Transport,
    headers: Readonly<Record<string, string>>,
    /** Goes before every path, for a server behind a gateway. */
    readonly pathPrefix = '',
  ) {
    this.#headers = headers
  }

  /** Private otherwise, so that printing a client shows no credentials. */
  headers(): Readonly<Record<string, string>> {
    return this.#headers
  }

  markAlive(): void {
    this.strikes = 0
    this.restsUntil = 0
  }

  /** Requests that fail together are one strike. */
  markDead(now: number): void {
    if (now >= this.restsUntil) this.strikes++
    this.restsUntil = now + Math.min(LONGEST_REST_MS, FIRST_REST_MS * 2 ** (this.strikes - 1))
  }

  metrics(): NodeMetrics {
    return { origin: this.origin, alive: this.restsUntil === 0, ...structuredClone(this.counts) }
  }
}

/** Takes the nodes in turn, and passes over those that failed lately. */
export class NodePool {
  private active: readonly ServerNode[]
  /** The seeds and the active nodes, and dropped nodes that were still answering. */
  private known: readonly ServerNode[]
  private turn = 0

  constructor(private readonly seeds: readonly ServerNode[]) {
    this.active = seeds
    this.known = seeds
  }

  /** With every node resting, the one whose rest ends first is tried anyway, or a seed that discovery dropped. */
  next(now: number): ServerNode {
    for (let tried = 0; tried < this.active.length; tried++) {
      this.turn %= this.active.length
      const node = this.active[this.turn++]
      if (node.restsUntil <= now) return node
    }
    return [...this.active, ...this.seeds].reduce((best, node) => (node.restsUntil < best.restsUntil ? node : best))
  }

  hasLiveNode(now: number): boolean {
    return this.active.some((node) => node.restsUntil <= now)
  }

  async replace(origins: readonly string[], open: (origin: string) => ServerNode): Promise<void> {
    this.active = origins.map((origin) => this.known.find((node) => node.origin === origin) ?? open(origin))
    const kept = new Set([...this.seeds, ...this.active, ...this.known.filter((node) => node.counts.inFlight > 0)])
    const dropped = this.known.filter((node) => !kept.has(node))
    this.known = [...kept]
    await Promise.all(dropped.map((node) => node.transport.close?.()))
  }

  metrics(): NodeMetrics[] {
    return this.known.map((node) => node.metrics())
  }

  async close(): Promise<void> {
    await Promise.all(this.known.map((node) => node.transport.close?.()))
  }
}
