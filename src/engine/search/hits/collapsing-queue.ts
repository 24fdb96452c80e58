import type { Hit, HitQueue } from './hit.js'

/** Keeps the best hit of each of the first `capacity` groups. */
export class CollapsingQueue implements HitQueue {
  worst: Hit | undefined
  private readonly best = new Map<unknown, Hit>()

  constructor(
    private readonly capacity: number,
    private readonly compare: (left: Hit, right: Hit) => number,
    private readonly groupOf: (hit: Hit) => unknown,
  ) {}

  add(hit: Hit): void {
    const { best, compare, worst } = this
    const group = this.groupOf(hit)
    const rival = best.get(group)
    if (rival && compare(rival, hit) <= 0) return
    if (!rival && worst) best.delete(this.groupOf(worst))
    best.set(group, hit)
    if (best.size < this.capacity || (rival && rival !== worst)) return
    this.worst = hit
    for (const other of best.values()) if (compare(other, this.worst) > 0) this.worst = other
  }

  sorted(): Hit[] {
    return [...this.best.values()].sort(this.compare)
  }
}
