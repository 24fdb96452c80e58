/** Keeps the first `capacity` items of an order. It is a binary heap with the last of them on top. */
export class BoundedHeap<Item> {
  private readonly items: Item[] = []

  constructor(
    private readonly capacity: number,
    private readonly compare: (left: Item, right: Item) => number,
  ) {}

  /** The item that a new one must beat. `undefined` while there is still room. */
  get worst(): Item | undefined {
    return this.items.length < this.capacity ? undefined : this.items[0]
  }

  /** Once the heap is full, the item must come before `worst`, which it replaces. */
  add(item: Item): void {
    const { items, compare } = this
    let place = 0
    if (items.length < this.capacity) {
      for (place = items.length; place > 0 && compare(items[(place - 1) >> 1], item) < 0; place = (place - 1) >> 1) {
        items[place] = items[(place - 1) >> 1]
      }
    } else {
      for (let child = 1; child < items.length; child = 2 * place + 1) {
        if (child + 1 < items.length && compare(items[child + 1], items[child]) > 0) child++
        if (compare(items[child], item) <= 0) break
        items[place] = items[child]
        place = child
      }
    }
    items[place] = item
  }

  sorted(): Item[] {
    return this.items.toSorted(this.compare)
  }
}
