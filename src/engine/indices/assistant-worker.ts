// The program of the assistant's thread. An error ends the thread, and the engine then does the work itself.
import { parentPort } from 'node:worker_threads'
import { Analyzers } from '../analysis/registry.js'
import { parseJson } from '../json/parse.js'
import type { JsonObject } from '../json/value.js'
import { FieldInverter } from '../segment/field-inverter.js'
import type { AnalyzerRecipe, TermSource } from '../segment/field-schema.js'
import { buildGraph } from '../segment/vector/graph-builder.js'
import { runInSlices, type Sliced } from '../tasks/slices.js'
import type { Delivery, Order } from './assistant-messages.js'

const MAX_KEPT_SETTINGS = 16
/** The limits on analysis were checked when the index was made. */
const NO_LIMIT = (): string => 'Infinity'

const inverters = new Map<number, FieldInverter>()
const running = new Map<number, AbortController>()
const analyzersBySettings = new Map<string, Analyzers>()

parentPort?.on('message', (order: Order) => {
  const { job } = order
  if (order.kind === 'invert') {
    const { schema } = order
    inverters.set(job, new FieldInverter({ ...schema, analyzer: schema.analyzer && analyzerOf(schema.analyzer) }))
  } else if (order.kind === 'values') {
    inverters.get(job)?.add(order.chunk)
  } else if (order.kind === 'graph') {
    void deliver(job, buildGraph(order.plan))
  } else {
    if (order.kind === 'finish') void deliver(job, (inverters.get(job) as FieldInverter).finish(order.docCount))
    else running.get(job)?.abort()
    inverters.delete(job)
  }
})

/** In slices, so that a refresh need not wait behind the graph of a large merge. */
async function deliver(job: number, work: Sliced<object>): Promise<void> {
  const control = new AbortController()
  running.set(job, control)
  try {
    const result = await runInSlices(work, control)
    // The arrays are copied. Once a thread has transferred any buffer, V8 checks its every use of a typed array.
    parentPort?.postMessage({ job, result } satisfies Delivery)
  } catch (error) {
    if (!control.signal.aborted) throw error
  } finally {
    running.delete(job)
  }
}

function analyzerOf({ name, settings }: AnalyzerRecipe): TermSource | undefined {
  const analyzers = analyzersBySettings.get(settings) ?? new Analyzers(parseJson(settings) as JsonObject, NO_LIMIT)
  if (analyzersBySettings.size === MAX_KEPT_SETTINGS) analyzersBySettings.clear()
  analyzersBySettings.set(settings, analyzers)
  return analyzers.get(name)
}
