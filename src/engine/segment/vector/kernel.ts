import { KERNEL } from './kernel.generated.js'

const PAGE_BYTES = 65_536

/** Takes the addresses of two vectors and their size in bytes. A greater result means that they are nearer. */
export type Nearness = (left: number, right: number, bytes: number) => number

export interface Kernel {
  /** The memory that the addresses point into. */
  readonly floats: Float32Array
  readonly dot: Nearness
  readonly negatedSquareDistance: Nearness
  /** `target` is a code's number. `nodes` and `results` are the addresses of arrays. */
  measureCodes(target: number, codeBytes: number, nodes: number, results: number, count: number): void
}

// Node has WebAssembly, and TypeScript declares it only for browsers.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object
  Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer }
  Instance: new (module: object, imports: object) => { exports: Omit<Kernel, 'floats'> }
}

let compiled: object | undefined

/** An instance of kernel.wat with a memory of its own, which is freed with it. */
export function createKernel(floatCount: number): Kernel {
  compiled ??= new WebAssembly.Module(Buffer.from(KERNEL, 'base64'))
  const pages = Math.max(1, Math.ceil((floatCount * Float32Array.BYTES_PER_ELEMENT) / PAGE_BYTES))
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages })
  return {
    floats: new Float32Array(memory.buffer),
    ...new WebAssembly.Instance(compiled, { host: { memory } }).exports,
  }
}
