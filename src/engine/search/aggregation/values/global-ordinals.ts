import { IntList } from '../../../bytes/lists.js'
import { compareUtf8 } from '../../../bytes/utf8.js'
import { DictionaryUnion } from '../../../segment/dictionary-union.js'
import type { Leaf, Snapshot } from '../../../segment/snapshot.js'
import type { TermDictionary } from '../../../segment/term-dictionary.js'

/** One numbering of a field's terms across a snapshot, in the terms' order. Buckets can then be counted by number. */
export class GlobalOrdinals {
  readonly size: number
  private readonly dictionaries: TermDictionary[]
  /** By leaf: the global ordinal of each of the segment's terms. Empty when only one segment has the field. */
  private readonly maps = new Map<number, Int32Array>()
  /** By global ordinal: a dictionary that has the term, and its ordinal there. */
  private readonly holders = new IntList()
  private readonly localOrdinals = new IntList()

  private constructor(leaves: readonly Leaf[], field: string) {
    const holding = leaves.filter((leaf) => leaf.segment.inverted(field))
    this.dictionaries = holding.flatMap((leaf) => leaf.segment.inverted(field)?.dictionary ?? [])
    if (holding.length > 1) this.unite(holding)
    this.size = holding.length === 1 ? this.dictionaries[0].size : this.holders.length
  }

  /** Worked out once for each snapshot. A field that is not mapped has no terms. */
  static of(snapshot: Snapshot, field: string | undefined): GlobalOrdinals {
    if (field === undefined) return new GlobalOrdinals([], '')
    return snapshot.derive(`ordinals:${field}`, () => new GlobalOrdinals(snapshot.leaves, field))
  }

  /** `undefined` when the segment's own ordinals are the global ones. */
  mapOf(leaf: Leaf): Int32Array | undefined {
    return this.maps.get(leaf.index)
  }

  term(ordinal: number): string {
    if (this.dictionaries.length === 1) return this.dictionaries[0].term(ordinal)
    return this.dictionaries[this.holders.items[ordinal]].term(this.localOrdinals.items[ordinal])
  }

  /** The ordinal of the first term that is not before this one, or `size`. */
  ceiling(term: string): number {
    let low = 0
    let high = this.size
    while (low < high) {
      const middle = (low + high) >>> 1
      if (compareUtf8(this.term(middle), term) < 0) low = middle + 1
      else high = middle
    }
    return low
  }

  private unite(leaves: readonly Leaf[]): void {
    const maps = this.dictionaries.map((dictionary) => new Int32Array(dictionary.size))
    const union = new DictionaryUnion(this.dictionaries)
    const { holders, ordinals } = union
    while (union.next()) {
      for (let place = 0; place < union.holderCount; place++)
        maps[holders[place]][ordinals[holders[place]]] = this.holders.length
      this.holders.push(holders[0])
      this.localOrdinals.push(ordinals[holders[0]])
    }
    for (const [place, leaf] of leaves.entries()) this.maps.set(leaf.index, maps[place])
  }
}
