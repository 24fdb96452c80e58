import type { EngineError } from '../errors.js'
import { applyWrite, targetOf } from '../indices/apply-write.js'
import type { Catalogue } from '../indices/catalogue.js'
import type { Index } from '../indices/index.js'
import type { Write, WriteAction } from '../indices/write.js'
import { stringifyJson } from '../json/stringify.js'
import { RawJson } from '../json/value.js'
import { runInSlices, type Sliced } from '../tasks/slices.js'
import { BulkParser } from './bulk-parser.js'
import { toEngineError } from './reply-writer.js'
import type { RestRequest, Route } from './route.js'
import { readSourceFilter, SOURCE_PARAMETERS } from './source-parameters.js'
import {
  checkWaits,
  DOCUMENT_PARAMETERS,
  readRefresh,
  readRequirement,
  refusePipeline,
  WRITE_PARAMETERS,
} from './write-parameters.js'
import { ItemEndings } from './write-reply.js'

/** Between chances to pause, a bulk applies this many writes, or fewer that have this many bytes. */
const WRITES_PER_STEP = 64
const BYTES_PER_STEP = 64 * 1024

export const bulkRoute: Route = {
  paths: ['POST,PUT /_bulk', 'POST,PUT /{index}/_bulk'],
  parameters: [
    ...WRITE_PARAMETERS,
    ...DOCUMENT_PARAMETERS,
    ...SOURCE_PARAMETERS,
    'pipeline',
    'require_data_stream',
    'list_executed_pipelines',
  ],
  body: 'lines',
  handle: bulk,
}

async function bulk({ parameters, body, signal }: RestRequest, catalogue: Catalogue): Promise<RawJson> {
  const startedAt = performance.now()
  checkWaits(parameters)
  refusePipeline(parameters.string('pipeline'))
  const refresh = readRefresh(parameters)
  const parser = new BulkParser(body, {
    index: parameters.string('index'),
    routing: parameters.string('routing') || undefined,
    requires: readRequirement(parameters),
    echo: readSourceFilter(parameters),
  })
  const writes = await runInSlices(parser.parse(), { signal })

  // From here on the signal stops nothing: a bulk that has begun is applied whole.
  const run = new BulkRun(catalogue, await prepareIndices(writes, catalogue), new ItemEndings(refresh === 'true'))
  await runInSlices(run.apply(writes))
  await Promise.all([...run.written].map((index) => (index.gone ? undefined : index.settle(refresh, signal))))
  const took = Math.round(performance.now() - startedAt)
  return new RawJson(`{"errors":${run.hasErrors},"took":${took},"items":[${run.items}]}`)
}

/** Readies the indices that the writes need. Returns why each that could not be made was not. */
async function prepareIndices(writes: readonly Write[], catalogue: Catalogue): Promise<Map<string, EngineError>> {
  const creates = new Map<string, boolean>()
  let lastCreated: string | undefined
  for (const { indexName, createsIndex } of writes) {
    if (indexName === lastCreated) continue
    if (createsIndex) lastCreated = indexName
    creates.set(indexName, createsIndex || creates.get(indexName) === true)
  }
  const failures = new Map<string, EngineError>()
  for (const [name, createsIndex] of creates) {
    try {
      await catalogue.prepareWrite(name, createsIndex)
    } catch (error) {
      failures.set(name, toEngineError(error))
    }
  }
  return failures
}

/** Applies a bulk's writes in order, and writes the reply's items as it goes. */
class BulkRun {
  readonly written = new Set<Index>()
  items = ''
  hasErrors = false
  /** The text of an item up to its id, which is the same for a run of one action on one index. */
  private opening = ''
  private openingAction: WriteAction | undefined
  private openingIndex: Index | undefined

  constructor(
    private readonly catalogue: Catalogue,
    private readonly creationFailures: ReadonlyMap<string, EngineError>,
    private readonly endings: ItemEndings,
  ) {}

  *apply(writes: readonly Write[]): Sliced<void> {
    for (let next = 0; next < writes.length; yield) next = this.applySome(writes, next)
  }

  private applySome(writes: readonly Write[], first: number): number {
    const last = Math.min(writes.length, first + WRITES_PER_STEP)
    const pieces: (string | number)[] = []
    let next = first
    for (let bytes = 0; next < last && bytes < BYTES_PER_STEP; next++) {
      const write = writes[next]
      this.applyOne(write, pieces)
      bytes += write.end - write.start
    }
    // Joining makes one flat string, so that the many pieces of each item die young.
    this.items += pieces.join('').slice(first > 0 ? 0 : 1)
    return next
  }

  /** Each item has a comma before it. */
  private applyOne(write: Write, pieces: (string | number)[]): void {
    const { length } = pieces
    try {
      const index = this.indexFor(write)
      const opening = this.openingOf(write.action, index)
      const result = applyWrite(index, write)
      pieces.push(opening, stringifyJson(write.id as string))
      this.endings.append(result, pieces)
    } catch (thrown) {
      this.hasErrors = true
      pieces.length = length
      const error = toEngineError(thrown)
      const item = { _index: write.indexName, _id: write.id ?? null, status: error.status, error: error.describe() }
      pieces.push(',', stringifyJson({ [write.action]: item }))
    }
  }

  /** The name is looked up for each write, as the index may be deleted while the bulk is paused. */
  private indexFor(write: Write): Index {
    const failure = this.creationFailures.size > 0 ? this.creationFailures.get(write.indexName) : undefined
    if (failure) throw failure
    const index = targetOf(write, this.catalogue)
    if (index !== this.openingIndex) this.written.add(index)
    return index
  }

  private openingOf(action: WriteAction, index: Index): string {
    if (index !== this.openingIndex || action !== this.openingAction) {
      this.opening = [`,{"${action}":{"_index":`, JSON.stringify(index.name), ',"_id":'].join('')
      this.openingIndex = index
      this.openingAction = action
    }
    return this.opening
  }
}
