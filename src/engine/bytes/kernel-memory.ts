const PAGE_BYTES = 65_536
/** Each area begins a line of the processor's cache. */
const ALIGNMENT = 64

// Node has WebAssembly, and TypeScript declares it only for browsers.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object
  Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer }
  Instance: new (module: object, imports: object) => { exports: unknown }
}

const compiled = new Map<string, object>()

/**
 * The memory of some WebAssembly kernels, cut into named areas. A kernel imports it as `memory`, and the address of
 * each area under that area's name. It never grows, so views of it stay valid.
 */
export class KernelMemory<Area extends string> {
  readonly addresses = {} as Record<Area, number>
  private readonly memory: { buffer: ArrayBuffer }

  /** @param sizes In bytes. The first area begins at 0. */
  constructor(private readonly sizes: Readonly<Record<Area, number>>) {
    let end = 0
    for (const area in sizes) {
      this.addresses[area] = end
      end += Math.ceil(sizes[area] / ALIGNMENT) * ALIGNMENT
    }
    const pages = Math.max(1, Math.ceil(end / PAGE_BYTES))
    this.memory = new WebAssembly.Memory({ initial: pages, maximum: pages })
  }

  view<View>(
    area: Area,
    type: { new (buffer: ArrayBuffer, start: number, length: number): View; BYTES_PER_ELEMENT?: number },
  ): View {
    return new type(this.memory.buffer, this.addresses[area], this.sizes[area] / (type.BYTES_PER_ELEMENT ?? 1))
  }

  /** Takes a module as scripts/generate-kernels.mjs writes it, and returns its exports. */
  run<Exports>(base64: string, imports?: object): Exports {
    const module = compiled.get(base64) ?? new WebAssembly.Module(Buffer.from(base64, 'base64'))
    compiled.set(base64, module)
    const host = { memory: this.memory, ...this.addresses, ...imports }
    return new WebAssembly.Instance(module, { host }).exports as Exports
  }
}
