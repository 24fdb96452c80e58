import { bodyText } from '../protocol/json.js'
import type { ApiRequest, ApiResponse } from '../protocol/message.js'
import type { NodePool, ServerNode } from './node-pool.js'

interface NodesReply {
  readonly nodes?: Record<string, { roles?: string[]; http?: { publish_address?: string } }>
}

const SOONEST_AFTER_FAILURE_MS = 1000

/** Keeps a pool's nodes those of the cluster. It has no timer: calls set it off, so an idle client stays idle. */
export class Discovery {
  private lastRun = Number.NEGATIVE_INFINITY
  private suspicious = false
  private running = false

  constructor(
    private readonly pool: NodePool,
    private readonly interval: number,
    private readonly protocol: string,
    private readonly open: (origin: string) => ServerNode,
  ) {}

  noteFailure(): void {
    this.suspicious = true
  }

  /** Never rejects: when the cluster will not list its nodes, those already known stay. The logger sees the attempt. */
  async runIfDue(send: (request: ApiRequest) => Promise<ApiResponse>): Promise<void> {
    const wait = this.suspicious ? Math.min(this.interval, SOONEST_AFTER_FAILURE_MS) : this.interval
    if (this.running || performance.now() - this.lastRun < wait) return
    this.running = true
    try {
      const reply = await send({
        method: 'GET',
        path: '/_nodes/http?filter_path=nodes.*.roles,nodes.*.http.publish_address',
      })
      const origins = this.originsIn(JSON.parse(bodyText(reply.body)))
      if (origins.length > 0) await this.pool.replace(origins, this.open)
      this.suspicious = false
    } catch {
      this.suspicious = true
    } finally {
      this.lastRun = performance.now()
      this.running = false
    }
  }

  private originsIn({ nodes = {} }: NodesReply): string[] {
    return Object.values(nodes).flatMap(({ roles = [], http }) => {
      const onlyGoverns = roles.length > 0 && roles.every((role) => /^(master|cluster_manager|voting_only)$/.test(role))
      if (onlyGoverns || !http?.publish_address) return []
      // The address is `ip:port` or `name/ip:port`. A certificate is more likely to hold the name.
      const address = http.publish_address.replace(/^([^/]+)\/.*(:\d+)$/, '$1$2')
      return [new URL(`${this.protocol}//${address}`).origin]
    })
  }
}
