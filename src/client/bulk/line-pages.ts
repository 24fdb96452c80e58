/** Where an item's one or two lines of the request lie. */
export interface Lines {
  page: Uint8Array
  start: number
  bytes: number
}

export const NO_PAGE: Uint8Array = new Uint8Array(0)

const PAGE_BYTES = 256 * 1024
const MOST_BYTES_PER_CHARACTER = 3

const encoder = new TextEncoder()
const allocate: (bytes: number) => Uint8Array = globalThis.Buffer?.allocUnsafe ?? ((bytes) => new Uint8Array(bytes))
const encodeAt: (page: Uint8Array, start: number, text: string) => number = globalThis.Buffer
  ? (page, start, text) => (page as Buffer).write(text, start)
  : (page, start, text) => encoder.encodeInto(text, page.subarray(start)).written

/**
 * Keeps waiting lines as bytes, side by side. As strings they would outlive the young generation, and the collector
 * would spend longer on copying them than it takes to write them.
 */
export class LinePages {
  private page = NO_PAGE
  private used = 0

  store(text: string, into: Lines): void {
    const mostBytes = text.length * MOST_BYTES_PER_CHARACTER
    if (mostBytes > PAGE_BYTES / 2) {
      into.page = encoder.encode(text)
      into.bytes = into.page.length
      return
    }
    if (this.used + mostBytes > this.page.length) [this.page, this.used] = [allocate(PAGE_BYTES), 0]
    into.page = this.page
    into.start = this.used
    into.bytes = encodeAt(this.page, this.used, text)
    this.used += into.bytes
  }
}

/** For lines that may wait long, so that they do not keep a whole page alive. */
export function moveOffPage(lines: Lines): void {
  lines.page = new Uint8Array(lines.page.subarray(lines.start, lines.start + lines.bytes))
  lines.start = 0
}

export function joinLines(items: readonly Lines[]): Uint8Array {
  const body = allocate(items.reduce((sum, item) => sum + item.bytes, 0))
  for (let next = 0, filled = 0; next < items.length; ) {
    const { page, start } = items[next]
    let end = start
    while (next < items.length && items[next].page === page && items[next].start === end) end += items[next++].bytes
    body.set(page.subarray(start, end), filled)
    filled += end - start
  }
  return body
}
