import { createRequire } from 'node:module'
import { availableParallelism } from 'node:os'
import { Worker } from 'node:worker_threads'
import type { Assistant, Inversion } from '../segment/assistant.js'
import type { TermsSchema } from '../segment/field-schema.js'
import type { InvertedFieldData } from '../segment/inverted-field.js'
import type { GraphData } from '../segment/vector/graph.js'
import type { Delivery, Order } from './assistant-messages.js'

/** A smaller field is inverted in less time than the thread takes to start. */
const WORTH_A_THREAD_BYTES = 1 << 20
/** The thread ends when it has had no job for this long, which gives its memory back. */
const IDLE_MS = 15_000

/** One thread serves all the engines of a process. */
let thread: AssistantThread | undefined
let isAvailable = availableParallelism() > 1

/** An assistant on a worker thread. When the signal fires, a graph under way is given up, and its promise rejects. */
export function threadedAssistant(signal?: AbortSignal): Assistant {
  return {
    startInversion(schema, bytesSoFar) {
      const isPortable = !schema.analyzer || schema.analyzer.recipe
      return isPortable && (thread || bytesSoFar >= WORTH_A_THREAD_BYTES) ? ensureThread()?.invert(schema) : undefined
    },
    async buildGraph(plan) {
      signal?.throwIfAborted()
      const builder = ensureThread()
      if (!builder) return undefined
      const job = builder.openJob()
      const abandon = (): void => builder.abandon(job)
      signal?.addEventListener('abort', abandon)
      const graph = await builder.request<GraphData>({ kind: 'graph', job, plan })
      signal?.removeEventListener('abort', abandon)
      signal?.throwIfAborted()
      return graph
    },
  }
}

function ensureThread(): AssistantThread | undefined {
  try {
    if (isAvailable) thread ??= new AssistantThread(createRequire(import.meta.url).resolve('#assistant-worker'))
  } catch {
    // A bundler left the thread's file behind, or the process may not start threads.
    isAvailable = false
  }
  return thread
}

/** Keeps the process alive only while someone waits for a result. */
class AssistantThread {
  private readonly worker: Worker
  private readonly openJobs = new Set<number>()
  private readonly waiters = new Map<number, (result: unknown) => void>()
  private lastJob = 0
  private idleTimer: NodeJS.Timeout | undefined
  private ended = false

  constructor(file: string) {
    // The application's own flags, such as --inspect or --import, are not meant for this thread.
    this.worker = new Worker(file, { execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: 4 } })
    this.worker.on('message', ({ job, result }: Delivery) => this.closeJob(job, result))
    this.worker.on('error', (error) => {
      isAvailable = false
      process.emitWarning(`Indexing goes on without its own thread, which failed: ${error.message}`, 'LimberWarning')
    })
    this.worker.on('exit', () => this.end())
    this.worker.unref()
  }

  invert({ analyzer, ...rest }: TermsSchema): Inversion {
    const job = this.openJob()
    this.send({ kind: 'invert', job, schema: { ...rest, analyzer: analyzer?.recipe } })
    return {
      add: (chunk) => this.send({ kind: 'values', job, chunk }),
      finish: (docCount) => this.request<InvertedFieldData>({ kind: 'finish', job, docCount }),
      abandon: () => this.abandon(job),
    }
  }

  openJob(): number {
    clearTimeout(this.idleTimer)
    this.openJobs.add(++this.lastJob)
    return this.lastJob
  }

  /** Resolves with `undefined` if the job is abandoned, or the thread ends first. */
  request<Result>(order: Order): Promise<Result | undefined> {
    return new Promise((resolve) => {
      if (this.ended) return resolve(undefined)
      this.send(order)
      this.waiters.set(order.job, resolve as (result: unknown) => void)
      this.worker.ref()
    })
  }

  abandon(job: number): void {
    this.send({ kind: 'abandon', job })
    this.closeJob(job, undefined)
  }

  private send(order: Order): void {
    if (!this.ended) this.worker.postMessage(order)
  }

  private closeJob(job: number, result: unknown): void {
    if (!this.openJobs.delete(job)) return
    this.waiters.get(job)?.(result)
    this.waiters.delete(job)
    if (this.waiters.size === 0) this.worker.unref()
    if (this.openJobs.size === 0 && !this.ended) this.idleTimer = setTimeout(() => this.end(), IDLE_MS).unref()
  }

  private end(): void {
    if (this.ended) return
    this.ended = true
    thread = undefined
    for (const job of this.openJobs) this.closeJob(job, undefined)
    void this.worker.terminate()
  }
}
