import type { Index } from './index.js'
import { DEFAULT_RESOLUTION, indexNotFound, type Resolution, resolveNames } from './resolution.js'

/** All of an engine's indices, by name. */
export class Catalogue {
  private readonly byName = new Map<string, Index>()

  /** The index of exactly that name, or a 404. */
  require(name: string): Index {
    const index = this.byName.get(name)
    if (!index) throw indexNotFound(name)
    return index
  }

  /** Resolves names, wildcards and `-exclusions`, in order of name. An empty list stands for all. */
  resolve(expressions: readonly string[], resolution: Resolution = DEFAULT_RESOLUTION): Index[] {
    const only = expressions.length === 1 ? this.byName.get(expressions[0]) : undefined
    return only ? [only] : resolveNames(this.byName, expressions, resolution)
  }
}
