import { DoubleList, IntList } from '../../bytes/lists.js'
import { type Sliced, waitFor } from '../../tasks/slices.js'
import type { Assistant } from '../assistant.js'
import type { VectorSchema } from '../field-schema.js'
import { encodeVectors, MIN_CODED_DIMS } from './codes.js'
import { buildGraph, type GraphSeed } from './graph-builder.js'
import { magnitudeOf, type VectorColumnData } from './vector-column.js'
import { strideOf } from './vector-space.js'

/** With fewer vectors than this, a graph search would look at most of them anyway. */
const MIN_GRAPH_SIZE = 2000

/** Gathers one field's vectors, at most one a document, in order of document. */
export class VectorColumnBuilder {
  private readonly stride: number
  private readonly docs = new IntList()
  private readonly magnitudes = new DoubleList()
  private vectors: Float32Array

  constructor(
    private readonly schema: VectorSchema,
    expectedCount = 1,
  ) {
    this.stride = strideOf(schema.dims)
    this.vectors = new Float32Array(Math.max(1, expectedCount) * this.stride)
  }

  get count(): number {
    return this.docs.length
  }

  add(doc: number, vector: Float32Array): void {
    const magnitude = magnitudeOf(vector)
    const start = this.count * this.stride
    this.addStored(doc, vector, magnitude)
    if (this.schema.similarity !== 'cosine') return
    for (let place = start; place < start + vector.length; place++) this.vectors[place] /= magnitude
  }

  /** For a vector from another column, which has been scaled already. */
  addStored(doc: number, vector: Float32Array, magnitude: number): void {
    const start = this.count * this.stride
    if (start === this.vectors.length) {
      const larger = new Float32Array(start * 2)
      larger.set(this.vectors)
      this.vectors = larger
    }
    this.vectors.set(vector, start)
    this.docs.push(doc)
    this.magnitudes.push(magnitude)
  }

  *finish(assistant?: Assistant, seed?: GraphSeed): Sliced<VectorColumnData> {
    const { schema, count, stride } = this
    const vectors = this.vectors.length === count * stride ? this.vectors : this.vectors.slice(0, count * stride)
    const column = {
      name: schema.name,
      schema,
      docs: this.docs.copy(),
      magnitudes: new Float32Array(this.magnitudes.items.subarray(0, count)),
    }
    if (!schema.graph || count < MIN_GRAPH_SIZE) return { ...column, vectors, graph: undefined, codes: undefined }
    const { similarity, graph: options } = schema
    const codes = schema.dims < MIN_CODED_DIMS ? undefined : yield* encodeVectors(vectors, stride, similarity)
    const plan = {
      vectors: codes ?? vectors,
      stride,
      similarity,
      options,
      seed: seed?.graph.links === options.links ? seed : undefined,
    }
    const graph = (assistant && (yield* waitFor(assistant.buildGraph(plan)))) ?? (yield* buildGraph(plan))
    return { ...column, vectors, graph, codes }
  }
}
