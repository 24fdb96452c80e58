import { KernelMemory } from '../../bytes/kernel-memory.js'
import { type Batch, WINDOW } from './batch.js'
import KERNEL from './range-scan.generated.js'

const LANES = 4
/** With fewer documents, copying to the kernel and back costs more than it saves. */
const WORTH_THE_KERNEL = 256

/** Compares four values at a time, in WebAssembly. */
class ScanKernel {
  private readonly values: Float64Array
  private readonly docs: Int32Array
  private readonly run: (first: number, count: number, min: number, max: number) => number

  constructor() {
    const memory = new KernelMemory({ values: 8 * WINDOW, docs: 4 * WINDOW, places: 4 * LANES * 2 ** LANES })
    this.values = memory.view('values', Float64Array)
    this.docs = memory.view('docs', Int32Array)
    // For each set of lanes, those that are in it.
    for (let set = 0; set < 2 ** LANES; set++) {
      const lanes = [0, 1, 2, 3].filter((lane) => set & (1 << lane))
      memory.view('places', Int32Array).set(lanes, set * LANES)
    }
    this.run = memory.run<{ scan: ScanKernel['run'] }>(KERNEL).scan
  }

  scan(values: Float64Array, from: number, count: number, min: number, max: number, batch: Batch): void {
    this.values.set(values.subarray(from, from + count))
    const found = this.run(from, count, min, max)
    batch.docs.set(this.docs.subarray(0, found), batch.count)
    batch.count += found
  }
}

/** `null` in a process that may not use WebAssembly, or has no address space for its memory. */
let kernel: ScanKernel | null | undefined

function startKernel(): ScanKernel | null {
  try {
    return new ScanKernel()
  } catch {
    return null
  }
}

/** Appends the documents from `from` up to `to` whose value is from `min` to `max`. It leaves their scores unset. */
export function scanRange(
  values: Float64Array,
  from: number,
  to: number,
  min: number,
  max: number,
  batch: Batch,
): void {
  let doc = from
  while (to - doc >= WORTH_THE_KERNEL) {
    if (kernel === undefined) kernel = startKernel()
    if (!kernel) break
    const count = Math.min(to - doc, WINDOW) & -LANES
    kernel.scan(values, doc, count, min, max, batch)
    doc += count
  }
  const { docs } = batch
  let { count } = batch
  // Every document is written, and the count moves on only for a match: a branch here would be mispredicted half the time.
  for (; doc < to; doc++) {
    docs[count] = doc
    count += +(values[doc] >= min) & +(values[doc] <= max)
  }
  batch.count = count
}
