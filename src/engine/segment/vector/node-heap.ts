/** A binary heap of nodes, with the lowest key on top. */
export class NodeHeap {
  size = 0
  private nodes = new Int32Array(16)
  private keys = new Float32Array(16)

  get topNode(): number {
    return this.nodes[0]
  }

  get topKey(): number {
    return this.keys[0]
  }

  /** In no order. */
  listNodes(): Int32Array {
    return this.nodes.slice(0, this.size)
  }

  push(node: number, key: number): void {
    if (this.size === this.nodes.length) this.grow()
    const { nodes, keys } = this
    let place = this.size++
    for (; place > 0 && keys[(place - 1) >> 1] > key; place = (place - 1) >> 1) {
      nodes[place] = nodes[(place - 1) >> 1]
      keys[place] = keys[(place - 1) >> 1]
    }
    nodes[place] = node
    keys[place] = key
  }

  pop(): void {
    this.size--
    this.replaceTop(this.nodes[this.size], this.keys[this.size])
  }

  replaceTop(node: number, key: number): void {
    const { nodes, keys, size } = this
    let place = 0
    for (let child = 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size && keys[child + 1] < keys[child]) child++
      if (keys[child] >= key) break
      nodes[place] = nodes[child]
      keys[place] = keys[child]
      place = child
    }
    nodes[place] = node
    keys[place] = key
  }

  /** Keeps the `limit` nodes with the highest keys. Of equal ones, those offered first stay. */
  offer(node: number, key: number, limit: number): void {
    if (this.size < limit) this.push(node, key)
    else if (key > this.keys[0]) this.replaceTop(node, key)
  }

  private grow(): void {
    const { nodes, keys } = this
    this.nodes = new Int32Array(nodes.length * 2)
    this.keys = new Float32Array(keys.length * 2)
    this.nodes.set(nodes)
    this.keys.set(keys)
  }
}
